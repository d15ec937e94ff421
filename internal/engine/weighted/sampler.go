// Package weighted estimates a failure probability by importance sampling in
// standard normal space.
//
// The sample is made of independent replicates, each an evenly spread point set.
// Evenness makes the error fall faster than by chance, and the scatter of the
// replicates measures what is left of it.
package weighted

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Replicates is the number of point sets behind an estimate with an interval.
const Replicates = 16

// Density is what is sampled. See importance.Density.
type Density interface {
	Dim() int
	FromUniform(u *mat.Dense)
	LogDensity(dst []float64, u *mat.Dense)
}

// PointSet writes its next points of the unit cube to the rows of dst.
type PointSet interface{ Fill(dst []float64) }

// FillNormal writes the set's next points to the rows of u, in standard normal space.
func FillNormal(u []float64, set PointSet) {
	set.Fill(u)
	for i, uniform := range u {
		u[i] = special.NormalQuantile(uniform)
	}
}

// Sobols returns independently scrambled Sobol sequences.
func Sobols(count, dim int, seed uint64) []PointSet {
	sets := make([]PointSet, count)
	for i := range sets {
		sets[i] = quasi.NewSobol(dim, random.New(seed, "replicate", i))
	}
	return sets
}

// Failures are failed points of a sample.
type Failures struct {
	U         []float64 // a point in each row
	Weights   []float64 // standard normal density over sampled density
	Replicate []int32
	Undefined []int // the points at which the model is NaN
}

// Resample returns the physical values of up to 1000 of the points, chosen in
// proportion to their weights, or nil if there are none.
func (f *Failures) Resample(inputs distributions.Joint) *mat.Dense {
	if len(f.Weights) == 0 {
		return nil
	}
	dim, step := inputs.Dim(), vector.Sum(f.Weights)/float64(min(1000, len(f.Weights)))
	var u []float64
	due := step / 2
	for k, w := range f.Weights {
		for due -= w; due < 0; due += step {
			u = append(u, f.U[k*dim:][:dim]...)
		}
	}
	return limitstate.Physical(inputs, u)
}

// Sampler accumulates a sample. A point where the model is NaN counts as failed,
// and Finish accounts for it.
type Sampler struct {
	Stage    string   // for progress
	Failures Failures // those of the first batch, or all of them with KeepAll
	KeepAll  bool
	Each     int // points so far in each replicate

	model   *limitstate.Evaluator
	density Density
	sets    []PointSet

	sums             []float64 // of the failures' weights, by replicate
	squares, largest float64
	failed           int
	undefined        float64   // the part of sums that is from NaN
	undefinedAt      []float64 // the first such point

	u, g, logDensity []float64
	replicate        []int32
}

// New returns a Sampler with one replicate for each point set.
func New(model *limitstate.Evaluator, density Density, sets []PointSet) *Sampler {
	return &Sampler{Stage: "importance sampling", model: model, density: density, sets: sets, sums: make([]float64, len(sets))}
}

// Size returns the number of points so far.
func (s *Sampler) Size() int { return s.Each * len(s.sets) }

// ExtendTo samples until each replicate has the given number of points.
func (s *Sampler) ExtendTo(ctx context.Context, each int) error {
	const batchValues = 1 << 16
	dim := s.model.Dim
	for s.Each < each {
		progress.Report(ctx, s.Stage, s.Size(), each*len(s.sets))
		n := min(each-s.Each, max(16, batchValues/(dim*len(s.sets))))
		rows := n * len(s.sets)
		s.u, s.g = slices.Grow(s.u[:0], rows*dim)[:rows*dim], slices.Grow(s.g[:0], rows)[:rows]
		if err := parallel.Blocks(s.sharing(ctx), len(s.sets), 1, func(_, i, _ int) error {
			points := s.u[i*n*dim:][:n*dim]
			s.sets[i].Fill(points)
			s.density.FromUniform(mat.NewDense(n, dim, points))
			return nil
		}); err != nil {
			return err
		}
		if i := slices.IndexFunc(s.u, func(u float64) bool { return !(math.Abs(u) < math.MaxFloat64) }); i >= 0 {
			return invalid.Input("Density", fmt.Errorf("drew the value %g for %s", s.u[i], s.model.Problem.Name(i%dim)))
		}
		if err := s.model.Try(ctx, s.u, s.g); err != nil {
			return err
		}
		if err := s.weigh(ctx, n); err != nil {
			return err
		}
		s.Each += n
	}
	return nil
}

// sharing keeps a user's density, which may not be safe for more, to one worker.
func (s *Sampler) sharing(ctx context.Context) context.Context {
	if _, ours := s.density.(*gaussian.Mixture); ours {
		return ctx
	}
	return parallel.WithWorkers(ctx, 1)
}

// weigh adds the failures of a batch that has n points of each replicate.
func (s *Sampler) weigh(ctx context.Context, n int) error {
	dim, failed := s.model.Dim, 0
	s.replicate = slices.Grow(s.replicate[:0], len(s.g))
	for row, g := range s.g {
		if !(g > 0) {
			copy(s.u[failed*dim:], s.u[row*dim:][:dim])
			s.g[failed], s.replicate = g, append(s.replicate, int32(row/n))
			failed++
		}
	}
	if failed == 0 {
		return nil
	}
	s.logDensity = slices.Grow(s.logDensity[:0], failed)[:failed]
	weights := s.logDensity
	if err := parallel.Blocks(s.sharing(ctx), failed, 128, func(_, start, end int) error {
		s.density.LogDensity(s.logDensity[start:end], mat.NewDense(end-start, dim, s.u[start*dim:end*dim]))
		return nil
	}); err != nil {
		return err
	}
	for k, logDensity := range s.logDensity {
		u := s.u[k*dim:][:dim]
		w := math.Exp(gaussian.LogStandard(u) - logDensity)
		if !(w < math.MaxFloat64) {
			return invalid.Input("Density", fmt.Errorf("has the log density %g at a point that it drew", logDensity))
		}
		weights[k] = w
		s.sums[s.replicate[k]] += w
		s.squares, s.largest = s.squares+w*w, max(s.largest, w)
		if math.IsNaN(s.g[k]) && s.KeepAll {
			s.Failures.Undefined = append(s.Failures.Undefined, len(s.Failures.Weights)+k)
		}
		if math.IsNaN(s.g[k]) && !limitstate.NaNFails(ctx) {
			if s.undefined += w; s.undefinedAt == nil {
				s.undefinedAt = slices.Clone(u)
			}
		}
	}
	s.failed += failed
	if f := &s.Failures; s.KeepAll || len(f.Weights) == 0 {
		f.U, f.Weights, f.Replicate = append(f.U, s.u[:failed*dim]...), append(f.Weights, weights...), append(f.Replicate, s.replicate...)
	}
	return nil
}

// Finish samples about size points, and then, for a target above 0, as many as
// that CoV takes. It never passes most points.
func (s *Sampler) Finish(ctx context.Context, size int, target float64, most int) (pfail.Estimate, error) {
	if err := s.ExtendTo(ctx, max(1, min(size, most)/len(s.sets))); err != nil {
		return pfail.Estimate{}, err
	}
	// A density that finds nothing in this many points will not do better later.
	const patience = 100_000
	for target > 0 && (!(s.CoV() <= target) || !s.Sound()) {
		each := min(2*s.Each, most/len(s.sets))
		if each <= s.Each || s.failed == 0 && s.Size() > patience {
			e, err := s.estimate()
			Unmet(&e, target)
			return e, err
		}
		if err := s.ExtendTo(ctx, each); err != nil {
			return pfail.Estimate{}, err
		}
	}
	return s.estimate()
}
