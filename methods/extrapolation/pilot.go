package extrapolation

import (
	"context"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
)

const (
	leastBudget = 1000 // to pay for a pilot
	pilotSteps  = 15
	pilotRatio  = 0.85
	widestRate  = 0.06 // the failure rate sought at the widest spread
	commonRate  = 0.02 // above it, counting beats extrapolating
)

// chooseScales widens the spread until failure is common or the model gives NaN.
// Where extrapolation has nothing to offer it returns the scale 1 alone, and why.
func chooseScales(ctx context.Context, model *limitstate.Evaluator, s Settings) (scales []float64, notes []string, err error) {
	if s.MaxCalls < leastBudget {
		return []float64{1}, []string{"the budget is too small to extrapolate"}, nil
	}
	source := newRays(model, random.New(s.Seed, "extrapolation pilot", 0))
	n := min(source.batch, max(32, s.MaxCalls/200))
	best, bestRate := 1.0, 0.0
	for step, scale := 0, 1.0; step < pilotSteps && bestRate < widestRate; step, scale = step+1, scale*pilotRatio {
		progress.Report(ctx, "choosing scales", step, 0)
		outcomes, err := source.trace(ctx, n, []float64{scale}, false)
		if err != nil {
			return nil, nil, err
		}
		seen := newTally([]float64{scale}, n)
		seen.add(outcomes)
		if seen.undefined[0] > 0 {
			notes = append(notes, "the model gives NaN at wide spreads, so milder scales were chosen")
			best = scale / pilotRatio
			break
		}
		rate := seen.rate(0)
		if step == 0 && rate > commonRate && seen.count(0) > 2 {
			return []float64{1}, []string{"failure is common enough to count"}, nil
		}
		if rate > bestRate {
			best, bestRate = scale, rate
		}
	}
	if best == 1 {
		return []float64{1}, append(notes, "no wider spread was found at which failure is more common"), nil
	}
	return ladder(best), notes, nil
}

// ladder rises from the widest spread in steps that leave failures to count at
// several scales, and ends at 1.
func ladder(widest float64) []float64 {
	const steps = 7
	step := min((1-widest)/steps, 0.3*widest)
	scales := make([]float64, steps, steps+1)
	for i := range scales {
		scales[i] = widest + float64(i)*step
	}
	return append(scales, 1)
}
