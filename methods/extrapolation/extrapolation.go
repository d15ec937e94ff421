package extrapolation

import (
	"context"
	"fmt"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/weighted"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed     uint64
	MaxCalls int // the budget, which is spent; default 50,000
	// Scales are 4 to 32 different factors λ, from 0.01 to 1, at which to sample:
	// the standard normal inputs u become u/λ. By default a pilot chooses them.
	Scales []float64
}

// Point is what was seen at one scale.
type Point struct {
	Scale       float64
	Samples     int     // rays, which all scales share
	Count       int     // those that failed, or gave NaN, at this scale
	Probability float64 // Count over Samples
	Fitted      float64 // NaN if no curve was fitted
}

// Result is an estimate with the points behind it. Its CoV is the sampling error
// alone; its Interval also allows for the error of the fitted form.
type Result struct {
	pfail.Estimate
	Points []Point  // by rising Scale
	Notes  []string // choices made on the way, for people to read
}

const leastScales, mostScales, leastScale = 4, 32, 0.01

func (s *Settings) complete() error {
	if n := len(s.Scales); n > 0 && (n < leastScales || n > mostScales) {
		return invalid.Value("Scales", n, fmt.Sprintf("from %d to %d in number", leastScales, mostScales))
	}
	s.Scales = slices.Sorted(slices.Values(s.Scales))
	for i, scale := range s.Scales {
		if !(scale >= leastScale && scale <= 1) {
			return invalid.Value("Scales", scale, fmt.Sprintf("from %g to 1", leastScale))
		}
		if i > 0 && scale == s.Scales[i-1] {
			return invalid.Input("Scales", fmt.Errorf("%g is given twice", scale))
		}
	}
	return invalid.Count("MaxCalls", &s.MaxCalls, 50_000, max(1, len(s.Scales)), 100*weighted.MostCalls)
}

// Run estimates the problem's failure probability.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(); err != nil {
		return Result{}, err
	}
	var r Result
	if len(settings.Scales) == 0 {
		if settings.Scales, r.Notes, err = chooseScales(ctx, model, settings); err != nil {
			return Result{}, err
		}
	}
	seen, err := sample(ctx, model, settings)
	if err != nil {
		return Result{}, err
	}
	r.conclude(seen)
	r.Calls = model.Calls
	return r, nil
}
