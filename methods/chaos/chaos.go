package chaos

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Samples fixes the number of model calls, checks included, at 50 to 5000. By
	// default the design grows until the fit is good.
	Samples   int
	MaxCalls  int // default 1000; no design grows past 5000
	MaxDegree int // default 15, and at most 30
}

// Result is an estimate with the expansion that gave it. Its CoV and Interval
// include the error of the fit.
type Result struct {
	pfail.Estimate
	Degree, Terms int // of Expansion
	// LeaveOneOut is Expansion's mean squared error over the variance of g, at
	// points that follow the inputs' distribution. It says little about the tail.
	LeaveOneOut float64
	Mean, SD    float64 // of g; NaN if g was ever infinite at such a point, or no fit is of use
	// FirstOrder and Total are Sobol's indices: each variable's share of the
	// variance of g alone, and with all its interactions. They are nil if the inputs
	// are dependent, or if SD is not above 0.
	FirstOrder, Total []float64
	Notes             []string    // what was done, for people to read
	Expansion         pfail.Model // takes physical values; nil if nothing could be fitted

	failures *mat.Dense
}

// Failures returns the physical values of up to 1000 points at which the expansion
// fails, one in each row, or nil if there are none. They follow the inputs'
// distribution given failure, so some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.failures == nil {
		return nil
	}
	return mat.DenseCopyOf(r.failures)
}

const (
	fewestCalls, mostCalls         = 50, 5000
	usefulVariables, mostVariables = 20, 500
	highestDegree                  = 30
	smallestRound                  = 60
)

func (s *Settings) complete(dim int) error {
	if dim > mostVariables {
		return invalid.Input("Inputs", fmt.Errorf("has %d variables, but polynomial chaos takes at most %d; use subset simulation", dim, mostVariables))
	}
	if s.MaxCalls > 0 && s.MaxCalls < s.Samples {
		return invalid.Value("MaxCalls", s.MaxCalls, fmt.Sprintf("at least the %d samples", s.Samples))
	}
	return cmp.Or(
		invalid.Count("Samples", &s.Samples, 0, fewestCalls, mostCalls),
		invalid.Count("MaxCalls", &s.MaxCalls, max(1000, s.Samples), fewestCalls, math.MaxInt),
		invalid.Count("MaxDegree", &s.MaxDegree, 15, 1, highestDegree),
	)
}

// analysis is one run.
type analysis struct {
	Settings
	design   *design
	families [][]family // the choices to try

	rounds     int
	expansion  *expansion // for pf: fitted to all points before the last round
	moments    moments
	tail       tail
	validation validation
}

// Run fits an expansion to the limit state, checks it where it predicts failure,
// and estimates the failure probability from it.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate(), LeaveOneOut: math.NaN(), Mean: math.NaN(), SD: math.NaN()})
	defer parallel.Recover(&err)
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Result{}, err
	}
	a := &analysis{Settings: settings, design: newDesign(model, settings.Seed), families: familyChoices(problem.Inputs)}
	if err := a.grow(ctx); err != nil {
		return Result{}, err
	}
	if err := a.tail.refine(ctx, a.expansion, a.Seed); err != nil {
		return Result{}, err
	}
	return a.result(), nil
}

// grow adds rounds of points until the fit is good or the calls are spent.
func (a *analysis) grow(ctx context.Context) error {
	model := a.design.model
	budget := cmp.Or(a.Samples, min(a.MaxCalls, mostCalls))
	progress.Report(ctx, "first design", 0, budget)
	if err := a.design.addTypical(ctx, min(max(64, 8*model.Dim), budget*2/5)); err != nil {
		return err
	}
	for model.Calls < budget && (a.Samples > 0 || !a.converged()) {
		a.rounds++
		progress.Report(ctx, fmt.Sprint("check ", a.rounds), model.Calls, budget)
		left := budget - model.Calls
		size := max(min(smallestRound, max(30, budget/5)), model.Calls/3)
		if 2*left < 3*size { // leave no remainder that is too small for a check
			size = left
		}
		if err := a.round(ctx, size); err != nil || a.expansion == nil {
			return err
		}
	}
	return nil
}

// round fits an expansion, and then tests it on size new points.
func (a *analysis) round(ctx context.Context, size int) (err error) {
	if a.expansion, err = fit(ctx, a.design.forTail(), a.families, a.MaxDegree); err != nil || a.expansion == nil {
		return err
	}
	if a.tail, err = explore(ctx, a.expansion, a.Seed, a.rounds); err != nil {
		return err
	}
	probes := a.tail.probes(a.expansion, size*2/5, a.design.stream)
	if a.validation, err = validate(ctx, a.design, a.expansion, probes); err != nil {
		return err
	}
	typical := size * 3 / 10
	scouts := size - len(probes) - typical
	untested := a.moments.untested[:min(len(a.moments.untested), scouts/2)]
	if _, err := a.design.add(ctx, slices.Concat(untested...), momentPoint); err != nil {
		return err
	}
	if err := a.design.addScouts(ctx, scouts-len(untested), a.tail.Probability); err != nil {
		return err
	}
	if err := a.design.addTypical(ctx, typical); err != nil {
		return err
	}
	a.validation.missed = a.design.missedBy(a.expansion)
	a.moments, err = a.fitMoments(ctx)
	return err
}

// converged asks for enough scouts too, since a perfect fit can still miss a region.
func (a *analysis) converged() bool {
	const tailError, overallError, scoutsEach = 0.01, 1e-3, 10
	scouts := a.design.count(func(p point) bool { return p.role == scoutPoint })
	return a.rounds >= 2 && scouts >= scoutsEach*a.design.model.Dim && a.validation.missed == 0 && a.validation.sdLog <= tailError &&
		(a.tail.Status == pfail.OK || a.design.failed() == 0) && a.moments.leaveOneOut <= overallError && a.moments.settled()
}
