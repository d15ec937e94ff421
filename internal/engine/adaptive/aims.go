package adaptive

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Tilt aims the density at other probabilities besides the problem's own. Given failed
// points u and their weights, it returns the weights that they have for each aim.
type Tilt func(u, weights []float64) [][]float64

// aims holds the failure regions of the problem itself, and then those of each aim of a
// Tilt. Aims may fail in different places, so each keeps regions of its own.
type aims [][]gaussian.Component

// density raises the regions' shares to the given power.
func (all aims) density(power float64) *gaussian.Mixture {
	if len(all) == 1 {
		return gaussian.Defend(all[0], power)
	}
	const ownShare = 0.5 // beside 1 for each other aim
	var regions []gaussian.Component
	for i, aim := range all {
		total, share := 0.0, 1.0
		for _, region := range aim {
			total += math.Pow(region.Weight, power)
		}
		if i == 0 {
			share = ownShare
		}
		for _, region := range aim {
			region.Weight = share * math.Pow(region.Weight, power) / total
			regions = append(regions, region)
		}
	}
	return gaussian.Defend(regions, 1)
}

func (all aims) mostRegions() (most int) {
	for _, aim := range all {
		most = max(most, len(aim))
	}
	return most
}

// refit fits each aim to a sample's failures. It also returns the least of their
// effective sample sizes.
func (a *analysis) refit(earlier aims, failures weighted.Failures) (fitted aims, size float64) {
	const enough = 8192
	n := min(len(failures.Weights), enough)
	u, targets := failures.U[:n*a.model.Dim], [][]float64{failures.Weights[:n]}
	if a.Tilt != nil {
		targets = append(targets, a.Tilt(u, targets[0])...)
	}
	size = math.Inf(1)
	for i, weights := range targets {
		regions := earlier[min(i, len(earlier)-1)]
		if vector.Sum(weights) > 1e-280 {
			if size = min(size, weighted.EffectiveSize(weights, vector.Sum(weights))); i > 0 {
				weights = tempered(weights, float64(leastSize+3*a.model.Dim))
			}
			regions = gaussian.Fit(&gaussian.Points{Dim: a.model.Dim, U: u, Weights: weights}, regions)
		}
		fitted = append(fitted, regions)
	}
	return fitted, size
}

// tempered evens out weights until they have the wanted effective size. A fit to them
// then moves part of the way toward an aim that the sample barely reaches.
func tempered(weights []float64, wanted float64) []float64 {
	const mostHalvings = 6
	weights = slices.Clone(weights)
	vector.Affine(weights, weights, 1/vector.Max(weights), 0)
	for range mostHalvings {
		if weighted.EffectiveSize(weights, vector.Sum(weights)) >= min(wanted, float64(len(weights))/4) {
			break
		}
		for k, w := range weights {
			weights[k] = math.Pow(w, 0.7)
		}
	}
	return weights
}
