package evolution

import (
	"cmp"
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Samples is rounded down to a multiple of 16, the number of scrambled Sobol sets
	// whose scatter gives the interval. It should exceed 30/pf. Default 16384.
	Samples int
	// Cells divide the safe range. More give a less biased pf at no cost in time,
	// and a rougher Density. Default 2000.
	Cells int
}

// Result is an estimate with the evolution that led to it.
type Result struct {
	pfail.Estimate
	// Reliability is the probability of no failure up to each time.
	Reliability []float64
	// Density is that of the response at the last time, in equal cells from Lower to
	// Upper. It leaves out what failed, so its integral is the last Reliability.
	Density []float64
	Count   int // points whose history left the safe range
}

// Run estimates the probability that the response leaves the safe range.
func Run(ctx context.Context, problem Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	if err := cmp.Or(
		problem.validate(),
		invalid.Count("Samples", &settings.Samples, 16384, 2*weighted.Replicates, 100*weighted.MostCalls),
		invalid.Count("Cells", &settings.Cells, 2000, 10, 10_000_000),
	); err != nil {
		return Result{}, err
	}
	const mostRows, mostValues = 256, 1 << 24
	each := settings.Samples / weighted.Replicates
	b := newBatch(problem, settings.Cells, min(each, mostRows, mostValues/problem.Times))
	model, err := limitstate.New(pfail.Problem{Inputs: problem.Inputs, Names: problem.Names, Model: b})
	if err != nil {
		return Result{}, err
	}
	sums := newTally(problem.Times, settings.Cells)
	u, absorbed := make([]float64, len(b.paths)*model.Dim), make([]float64, len(b.paths))
	for replicate, set := range weighted.Sobols(weighted.Replicates, model.Dim, settings.Seed) {
		for left := each; left > 0; left -= len(b.paths) {
			rows := min(left, len(b.paths))
			weighted.FillNormal(u[:rows*model.Dim], set)
			if err := model.Evaluate(ctx, u, absorbed[:rows]); err != nil {
				return Result{}, err
			}
			sums.add(replicate, b.paths[:rows])
			progress.Report(ctx, "evolving", model.Calls, each*weighted.Replicates)
		}
	}
	return sums.result(problem.Upper - problem.Lower), nil
}
