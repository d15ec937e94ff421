// Package montecarlo estimates a failure probability by counting failures.
//
// It assumes nothing about the model and misses no failure region, which makes it
// the check on every other method. It takes about 100/pf samples for a CoV of 10%.
// Memory is constant, and the interval is the exact binomial one, also when nothing
// fails. For a Latin hypercube, interval and CoV err on the wide side.
package montecarlo

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Samples defaults to 100,000. With a TargetCoV it is the least number, and
	// defaults to 1000.
	Samples        int
	TargetCoV      float64 // sampling goes on until it is this precise
	MaxCalls       int     // default 1e8, or Samples
	LatinHypercube bool
}

// Result is an estimate with its count.
type Result struct {
	pfail.Estimate
	Count int // failed samples

	failed   []float64
	inputs   distributions.Joint
	restored *mat.Dense // the Failures of a result that was read from JSON
}

// Failures returns the physical values of the first 1000 failed samples, one in
// each row, or nil if there are none.
func (r Result) Failures() *mat.Dense {
	if r.restored != nil {
		return mat.DenseCopyOf(r.restored)
	}
	return limitstate.Physical(r.inputs, r.failed)
}

func (s *Settings) complete() error {
	standard := 100_000
	if s.TargetCoV > 0 {
		standard = 1000
	}
	if s.MaxCalls > 0 {
		standard = min(standard, s.MaxCalls)
	}
	if err := cmp.Or(
		invalid.Fraction("TargetCoV", &s.TargetCoV, 0, 1),
		invalid.Count("Samples", &s.Samples, standard, 1, math.MaxInt/4),
	); err != nil {
		return err
	}
	return invalid.Count("MaxCalls", &s.MaxCalls, max(100_000_000, s.Samples), s.Samples, math.MaxInt)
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
	r, stream := Result{inputs: problem.Inputs}, random.New(settings.Seed, "monte carlo", 0)
	for more := settings.Samples; more > 0; more = settings.stillNeeded(r.Count, model.Calls) {
		draw := stream.Normals
		if settings.LatinHypercube {
			draw = normals(quasi.NewLatin(model.Dim, more, stream))
		}
		if err := r.sample(ctx, model, more, draw); err != nil {
			return Result{}, err
		}
	}
	r.conclude(model.Calls)
	if settings.TargetCoV > 0 && r.CoV > settings.TargetCoV {
		weighted.Unmet(&r.Estimate, settings.TargetCoV)
	}
	return r, nil
}

func normals(latin *quasi.Latin) func([]float64) {
	return func(u []float64) { weighted.FillNormal(u, latin) }
}

// fewFailures is the count below which the estimate and its CoV are both rough.
const fewFailures = 10

// stillNeeded plans the next round from the rate so far, and at most doubles.
func (s *Settings) stillNeeded(count, done int) int {
	if s.TargetCoV == 0 {
		return 0
	}
	rate, n := float64(count)/float64(done), float64(done)
	needed := max((1-rate)/(s.TargetCoV*s.TargetCoV), fewFailures) / rate
	if needed <= n {
		return 0
	}
	return min(int(min(max(needed-n, n/20+1), n)), s.MaxCalls-done)
}

func (r *Result) sample(ctx context.Context, model *limitstate.Evaluator, n int, draw func([]float64)) error {
	const batchValues, mostKept = 1 << 16, 1000
	dim, total := model.Dim, model.Calls+n
	batch := min(n, max(256, batchValues/dim))
	u, g := make([]float64, batch*dim), make([]float64, batch)
	for model.Calls < total {
		progress.Report(ctx, "sampling", model.Calls, total)
		rows := min(batch, total-model.Calls)
		draw(u[:rows*dim])
		if err := model.Evaluate(ctx, u, g[:rows]); err != nil {
			return err
		}
		for row, value := range g[:rows] {
			if value > 0 {
				continue
			}
			if r.Count++; r.Count <= mostKept {
				r.failed = append(r.failed, u[row*dim:][:dim]...)
			}
		}
	}
	return nil
}

func (r *Result) conclude(n int) {
	p := float64(r.Count) / float64(n)
	r.Estimate = pfail.Estimate{
		Probability: p, CoV: math.Sqrt((1 - p) / float64(r.Count)), Interval: interval.Binomial(r.Count, n), Calls: n, Status: pfail.OK,
	}
	switch {
	case r.Count == 0:
		r.Status, r.Probability, r.CoV = pfail.NoFailureFound, math.NaN(), math.NaN()
		r.Warnings = []string{fmt.Sprintf("no failure found in %d samples, so pf is below %.2g; use more samples or another method", n, r.Interval.High)}
	case r.Count < fewFailures:
		r.Warnings = []string{fmt.Sprintf("only %d of %d samples failed, so go by the interval; use more samples or another method", r.Count, n)}
	}
}
