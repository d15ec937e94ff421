package importance

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// move draws the chains' seeds by weight, and replaces the samples by the chains'
// steps. The chains run about a center, so that their proposals do not drift back
// to the origin and can be long.
func (p *population) move(ctx context.Context, weights []float64, sharpness float64, chains int) error {
	dim, seeds, center := p.model.Dim, resample(weights, chains, p.stream), p.center(weights)
	logTarget := func(offset []float64, g float64) float64 { return logSmooth(sharpness, g) - vector.Dot(center, offset) }
	offsets, g, target, ancestors := mat.NewDense(chains, dim, nil), make([]float64, chains), make([]float64, chains), make([]int, chains)
	for chain, k := range seeds {
		vector.Sub(offsets.RawRowView(chain), p.u[k*dim:][:dim], center)
		g[chain], target[chain], ancestors[chain] = p.g[k], logTarget(offsets.RawRowView(chain), p.g[k]), p.ancestors[k]
	}
	p.account(weights, ancestors)
	points := make([]float64, chains*dim)
	judge := func(proposals *mat.Dense, chains []int, accept []bool) error {
		for k := range chains {
			vector.Add(points[k*dim:][:dim], proposals.RawRowView(k), center)
		}
		proposed := weights[:len(chains)]
		if err := p.model.Evaluate(ctx, points, proposed); err != nil {
			return err
		}
		for k, chain := range chains {
			if value := logTarget(proposals.RawRowView(k), proposed[k]); math.Log(p.stream.Uniform()) < value-target[chain] {
				accept[k], g[chain], target[chain] = true, proposed[k], value
			}
		}
		return nil
	}
	err := p.stepper.Reset(offsets)
	for k := 0; k < len(p.g) && err == nil; k++ {
		chain := k % chains
		if chain == 0 {
			_, err = p.stepper.Step(min(chains, len(p.g)-k), judge)
		}
		vector.Add(p.u[k*dim:][:dim], offsets.RawRowView(chain), center)
		p.g[k], p.logSmooth[k], p.ancestors[k] = g[chain], logSmooth(sharpness, g[chain]), ancestors[chain]
	}
	p.sharpness = sharpness
	return err
}

// account keeps the variance up to date at a resampling. That merges lines of
// descent by itself, which the genealogy must not take for error.
func (p *population) account(weights []float64, chosen []int) {
	n := len(weights)
	p.resampled += sharedDescent(slices.Repeat([]float64{1}, len(chosen)), chosen, n) - sharedDescent(weights, p.ancestors, n)
	p.independent += (1/efficiency(weights) - 1) / float64(n)
}

// sharedDescent returns the chance that two samples, drawn by weight, descend from
// the same one of the n first.
func sharedDescent(weights []float64, ancestors []int, n int) float64 {
	shares, total := make([]float64, n), vector.Sum(weights)
	for k, w := range weights {
		shares[ancestors[k]] += w / total
	}
	return vector.Dot(shares, shares)
}

// center returns the samples' weighted mean. It is 0 where that would lie between
// regions, or with many variables, where it is mostly noise from the very points
// to be moved, and would bias them.
func (p *population) center(weights []float64) []float64 {
	const mostVariables = 20
	dim, total, squares := p.model.Dim, vector.Sum(weights), 0.0
	center := make([]float64, dim)
	for k := 0; k < len(weights) && dim <= mostVariables; k++ {
		u := p.u[k*dim:][:dim]
		vector.AddScaled(center, u, weights[k]/total)
		squares += weights[k] / total * vector.Dot(u, u)
	}
	if squares-vector.Dot(center, center) > float64(dim)+1 {
		clear(center)
	}
	return center
}

// resample returns count indices in random order, each as often as its weight
// asks, to within one.
func resample(weights []float64, count int, stream *random.Stream) []int {
	step := vector.Sum(weights) / float64(count)
	chosen, due := make([]int, 0, count), step*stream.Uniform()
	for k, w := range weights {
		for due -= w; due < 0 && len(chosen) < count; due += step {
			chosen = append(chosen, k)
		}
	}
	for len(chosen) < count { // only by rounding
		chosen = append(chosen, chosen[0])
	}
	stream.Shuffle(chosen)
	return chosen
}
