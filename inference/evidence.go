package inference

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
)

// findEvidence fills in the LogEvidence of each fit.
func (a *analysis) findEvidence(ctx context.Context) error {
	ctxOfOne := parallel.WithWorkers(ctx, 1)
	common := newCommonPrior(a.sample)
	return parallel.Blocks(ctx, len(a.Fits), 1, func(_, i, _ int) (err error) {
		fit := &a.Fits[i]
		t := newTarget(fit.Family, a.models[fit.Family.Name], a.settings.Prior)
		fit.LogEvidence, err = logEvidence(ctxOfOne, t, common)
		if errors.Is(err, errUnsettled) {
			return invalid.Input("Criterion", fmt.Errorf(
				"the evidence of %s cannot be found, as %w; give it a proper prior, leave it out, or use %q", fit.Family.Name, err, AICc))
		}
		return err
	})
}

func logEvidence(ctx context.Context, t *target, common commonPrior) (float64, error) {
	if t.prior == nil && t.shaped == nil && len(t.reach) > 2 {
		return 0, invalid.Input("Prior of "+t.family.Name, fmt.Errorf(
			"the evidence needs one, since the common prior covers 2 parameters, not %d", len(t.reach)))
	}
	// The draws only place the lattice, so they need not vary with the seed.
	stream := random.New(0, "evidence", 0)
	q, possible, err := findProposal(ctx, t, stream)
	if err != nil {
		return 0, err
	}
	if t.withPrior {
		integral, err := q.logIntegral(ctx, t.logDensity, roughLattices)
		return integral + t.logVolume(), err
	}
	offset := t.maximum - t.logLikelihood(t.origin())
	if t.prior == nil {
		integral, err := common.logIntegral(ctx, t, q, stream)
		return offset + integral, err
	}
	integral, err := q.logIntegral(ctx, t.logDensity, roughLattices)
	if err != nil || t.err != nil {
		return 0, errors.Join(t.err, err)
	}
	mass, err := logPriorMass(ctx, t, possible, stream)
	return offset + integral + t.logVolume() - mass, err
}

// logVolume is the constant factor of the Jacobian, from theta to the parameters
// or the logarithms of the positive ones, that logDensity leaves out.
func (t *target) logVolume() float64 {
	free := func(theta []float64) []float64 {
		params := t.origin()
		t.params(params, theta)
		for j, p := range params {
			if t.family.isPositive(j) {
				params[j] = math.Log(p)
			}
		}
		return params
	}
	return logJacobian(free, t.origin(), free(t.origin()))
}

// logPriorMass integrates the user's prior, which is positive at theta. It
// needs coordinates of its own: a model's may cover only what the data allow.
func logPriorMass(ctx context.Context, t *target, theta []float64, stream *random.Stream) (mass float64, err error) {
	if t.prior.LogDensity == nil {
		for j, low := range t.prior.Low {
			if t.family.isPositive(j) {
				low = max(low, 0)
			}
			mass += math.Log(t.prior.High[j] - low)
		}
		return mass, nil
	}
	center := t.origin()
	t.params(center, theta)
	alone := &target{family: t.family, prior: t.prior, scratch: t.origin(), model: &model{
		reach:         t.reach,
		logLikelihood: func([]float64) float64 { return 0 },
		params: func(dst, theta []float64) {
			for j, step := range theta {
				if dst[j] = center[j] + step; t.family.isPositive(j) {
					dst[j] = center[j] * math.Exp(step)
				}
			}
		},
	}}
	const draws = 2000
	rough := diagonalProposal(t.origin(), widths(alone.logDensity, t.origin()))
	run, err := stretch(ctx, alone, rough, draws, 5, stream)
	if err != nil {
		return 0, err
	}
	q, ok := matchedProposal(pooled(run, draws), nil)
	if !ok {
		return 0, errUnsettled
	}
	mass, err = q.logIntegral(ctx, alone.logDensity, roughLattices)
	return mass, errors.Join(alone.err, err)
}

// commonPrior is one prior on the median and interquartile range of any family,
// centered on those of the data. The package documentation states it.
type commonPrior struct {
	median, iqr float64
	medianOnly  bool // the spread is known
}

func newCommonPrior(s *sample) commonPrior {
	quantile := func(p float64) float64 {
		whole, part := math.Modf(p * (s.sorted.count - 1))
		low, high := s.sorted.ranked(whole), s.sorted.ranked(whole+1)
		return low + part*(high-low)
	}
	if s.knowsSpread() {
		const normalIQR = 1.349 // in standard deviations
		return commonPrior{quantile(0.5), normalIQR * s.unitAt(quantile(0.5)), true}
	}
	low, high := quantile(0.25), quantile(0.75)
	if s.tied(low, high) {
		return commonPrior{quantile(0.5), s.linear.spread, false}
	}
	return commonPrior{quantile(0.5), high - low, false}
}

// logIntegral tries q, which imitates the likelihood. A family that fits badly
// can put the integrand's peak elsewhere, and then needs a proposal of its own.
func (c commonPrior) logIntegral(ctx context.Context, t *target, q proposal, stream *random.Stream) (float64, error) {
	integrand, sizes := c.timesLikelihood(t), smoothLattices
	if len(t.reach) > 2 {
		sizes = solidLattices
	}
	if value, err := q.logIntegral(ctx, integrand, sizes); !errors.Is(err, errUnsettled) {
		return value, err
	}
	const draws = 2000
	run, err := stretch(ctx, newTarget(t.family, &model{logLikelihood: integrand, reach: t.reach}, nil), q, draws, 1, stream)
	if err != nil {
		return 0, cmp.Or(ctx.Err(), errUnsettled)
	}
	q, ok := matchedProposal(pooled(run, draws), nil)
	if !ok {
		return 0, errUnsettled
	}
	return q.logIntegral(ctx, integrand, sizes)
}

// timesLikelihood returns the log of the evidence's integrand over theta.
func (c commonPrior) timesLikelihood(t *target) func([]float64) float64 {
	// The log range and, given a second parameter, the median, both free of the unit.
	// A shape has its own prior, and is held while the other coordinates move.
	whole, free := t.origin(), len(t.reach)
	if t.shaped != nil {
		free--
	}
	summary := func(theta []float64) []float64 {
		copy(whole, theta)
		t.params(t.scratch, whole)
		d := t.family.New(t.scratch)
		if c.medianOnly {
			return []float64{(d.Quantile(0.5) - c.median) / c.iqr}
		}
		return []float64{math.Log((d.Quantile(0.75) - d.Quantile(0.25)) / c.iqr), (d.Quantile(0.5) - c.median) / c.iqr}[:len(theta)]
	}
	return func(theta []float64) float64 {
		if !isFinite(t.logPrior(theta)) {
			return math.Inf(-1)
		}
		value := t.logLikelihood(theta)
		if !isFinite(value) {
			return math.Inf(-1)
		}
		if t.shaped != nil {
			whole[free] = theta[free]
			value += t.shaped.shape(theta[free])
			theta = theta[:free]
		}
		at := summary(theta)
		ratio := math.Exp(-at[0])
		if c.medianOnly {
			value -= (at[0]*at[0] + logTwoPi) / 2
		} else {
			value += math.Ln2 - at[0] - (ratio*ratio+logTwoPi)/2
		}
		if len(at) == 2 {
			z := at[1] * ratio
			value -= at[0] + (z*z+logTwoPi)/2
		}
		if value += logJacobian(summary, theta, at); !isFinite(value) {
			return math.Inf(-1)
		}
		return value
	}
}
