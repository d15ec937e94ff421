package excursion

import (
	"context"
	"math"

	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

const (
	mostRounds = 12
	// A round whose effective sample size is this share of its points needs no tempering.
	soundShare = 0.15
)

// learn fits a density to the parameters' own, times the bound on pf given them.
// It reports whether the fit settled.
func learn(ctx context.Context, a *analyst, s Settings) (density *gaussian.Mixture, settled bool, err error) {
	dim := a.dim()
	// A wide start reaches regions that the parameters' own density seldom visits.
	density = gaussian.NewMixture([]gaussian.Component{centered(dim, 1+1.5/math.Sqrt(float64(dim)), 1)})
	var components []gaussian.Component
	for round := 0; round < mostRounds && !settled; round++ {
		progress.Report(ctx, "pilot", a.calls(), 0)
		u := make([]float64, s.PilotSamples*dim)
		quasi.NewSobol(dim, random.New(s.Seed, "excursion pilot", round)).Fill(u)
		bounds, logWeights, err := a.survey(ctx, density, u, s.PilotSamples, func(_ int, e *events, _ []float64) float64 { return e.logBound() })
		if err != nil {
			return nil, false, err
		}
		vector.Add(logWeights, logWeights, bounds)
		if math.IsInf(vector.Max(logWeights), -1) {
			continue
		}
		weights, power := temper(logWeights)
		components = gaussian.Fit(&gaussian.Points{Dim: dim, U: u, Weights: weights, Dependence: 1}, components)
		density, settled = defend(components), power == 1 && round > 0
	}
	return density, settled, nil
}

func centered(dim int, sd, weight float64) gaussian.Component {
	return gaussian.Component{Weight: weight, Mean: make([]float64, dim), Base: sd}
}

// defend adds a share of the parameters' own density, which bounds the weights.
func defend(components []gaussian.Component) *gaussian.Mixture {
	own := centered(len(components[0].Mean), 1, 0.01)
	return gaussian.Defend(append([]gaussian.Component{own}, components...), 0.6)
}

// temper returns the weights raised to a power low enough that many points count.
func temper(logWeights []float64) (weights []float64, power float64) {
	weights = make([]float64, len(logWeights))
	largest := vector.Max(logWeights)
	for power = 1; ; power *= 0.8 {
		for i, logWeight := range logWeights {
			weights[i] = math.Exp(power * (logWeight - largest))
		}
		sum := vector.Sum(weights)
		if sum*sum >= soundShare*float64(len(weights))*vector.Dot(weights, weights) || power < 1e-12 {
			return weights, power
		}
	}
}
