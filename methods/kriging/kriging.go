// Package kriging estimates a failure probability from about a hundred model calls,
// by learning a surrogate of the limit state where its sign matters (AK-MCS by
// Echard, Gayton and Lemaire; EGRA by Bichon and others).
//
// The surrogate is a Gaussian process in standard normal space, with a Matérn 5/2
// kernel whose lengths and nugget maximize the likelihood. Candidates for new calls
// come from importance sampling on it, as in package auto, so a small pf costs no
// more than a large one. Its standard deviations are scaled up by how far off its
// latest predictions were.
//
// The interval takes every sign within two standard deviations of 0 to go one way,
// then the other, and adds the sampling error. For a smooth g it is on the wide
// side. It cannot allow for a failure region of which no call gave a hint.
//
// Kriging suits smooth models of up to about 20 variables, warns beyond that, and
// refuses more than 100. With many kinks it often has the answer long before it can
// vouch for it, and ends as not converged. isus.Settings.Kriging uses it with scarce data.
package kriging

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/surrogate"
	"github.com/pfail/pfail/internal/engine/weighted"
)

// Learning is a function that chooses where to call the model next.
type Learning string

// The learning functions.
const (
	U   Learning = "u"   // where the sign is most in doubt
	EFF Learning = "eff" // where the expected feasibility is greatest
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed     uint64
	Learning Learning // default U
	// Batch is how many points are added at a time, and so how many workers can be
	// kept busy; default 4. It is a setting because it changes the result.
	Batch int
	// TargetCoV ends the learning when the range of pf is four times this share of
	// it; default 0.025.
	TargetCoV float64
	// MaxCalls includes the Correction. By default the learning gets 300 calls and
	// 20 for each variable; it never takes more than 1000.
	MaxCalls int
	// Correction is a number of importance samples of the model itself, at least 64,
	// that remove the surrogate's bias at the end; default none.
	Correction int
}

// Result is an estimate with the calls that it was learned from.
type Result struct {
	pfail.Estimate
	// Range holds pf if every doubtful sign went one way, and the other.
	Range  pfail.Interval
	Design *mat.Dense // physical values, a point in each row
	G      []float64  // the model at each
	Notes  []string   // what was done, for people to read

	failures weighted.Failures
	inputs   distributions.Joint
	restored *mat.Dense // the Failures of a result that was read from JSON
}

// Failures returns the physical values of up to 1000 samples that the surrogate
// takes to fail, one in each row, or nil if there are none. Some may repeat.
func (r Result) Failures() *mat.Dense {
	if r.restored != nil {
		return mat.DenseCopyOf(r.restored)
	}
	return r.failures.Resample(r.inputs)
}

// Run estimates the problem's failure probability.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate(), Range: interval.None()})
	defer parallel.Recover(&err)
	o, err := surrogate.Run(ctx, problem, surrogate.Settings{
		Seed: settings.Seed, Learning: string(settings.Learning), Batch: settings.Batch,
		TargetCoV: settings.TargetCoV, MaxCalls: settings.MaxCalls, Correction: settings.Correction,
	}, nil)
	if err != nil {
		return Result{}, err
	}
	return Result{
		Estimate: o.Estimate, Range: o.Range, Design: limitstate.Physical(problem.Inputs, o.U), G: o.G, Notes: o.Notes,
		failures: o.Failures(), inputs: problem.Inputs,
	}, nil
}
