// Package form holds the first- and second-order reliability methods.
//
// Both look for the design point: the most likely point of failure, which is the
// nearest to the origin in standard normal space. [Run] replaces the limit state
// there by a plane, and [SecondOrder] by a paraboloid. They need few model calls,
// but a smooth model, and they give no error bar: CoV and Interval are NaN. To
// check them, importance.Run samples around the same design points.
//
// The search is Hasofer, Lind, Rackwitz and Fiessler's, with Zhang and Der
// Kiureghian's line search, which also backs away from points where the model is
// NaN. It starts from several points, and warns if they end at different ones.
//
// Derivatives do not show tied members, wedges or loads that switch on. So both
// methods then look for the limit state along lines around the design point, and far
// to either side in each variable. They warn if it is not where they assume, by
// enough to change pf about twofold. A region that no line meets is still missed.
package form

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
)

// Settings control [Run] and [SecondOrder]. The zero value gives the defaults.
type Settings struct {
	Seed uint64
	// Starts is the number of searches; default 5. The first starts at the origin,
	// the second opposite what it found, and the rest in random directions. A series
	// pfail.System also gets one search from each component's own design point.
	Starts int
	// Step is that of the finite differences, in standard deviations; default
	// 0.001, which suits outputs of seven digits. Curvatures take its square root.
	Step float64
	// Gradient, if not nil, writes the derivatives of g by the physical values x
	// to dst, in place of finite differences. Its calls are not counted, and it is
	// checked against one finite difference at the design point.
	Gradient func(dst, x []float64) error
	// Characteristic holds the values that partial factors refer to. The default,
	// also for an entry that is NaN, is the median.
	Characteristic []float64
	MaxCalls       int // default no limit
	// DesignPointsOnly skips the check of the limit state's shape, for callers that
	// go on to sample around the design points. The probability is then unchecked.
	DesignPointsOnly bool
}

func (s *Settings) complete(dim int) error {
	if n := len(s.Characteristic); n != 0 && n != dim {
		return invalid.Input("Characteristic", fmt.Errorf("%d values for %d variables", n, dim))
	}
	if s.Step > 0 && s.Step < 1e-9 {
		return invalid.Value("Step", s.Step, "at least 1e-09")
	}
	if dim*dim > limitstate.MostValues {
		return invalid.Value("Inputs", dim, "few enough variables for a batch of finite differences")
	}
	return cmp.Or(
		invalid.Count("Starts", &s.Starts, 5, 1, 10_000),
		invalid.Fraction("Step", &s.Step, 1e-3, 1),
		invalid.Count("MaxCalls", &s.MaxCalls, math.MaxInt, 1, math.MaxInt),
	)
}

// Result is the estimate from the nearest design point. If no search converged,
// it has neither a probability nor design points.
type Result struct {
	pfail.Estimate
	DesignPoints []DesignPoint // the nearest first
}

// Run estimates the problem's failure probability by the first-order method.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate()})
	defer parallel.Recover(&err)
	s, err := newSearch(problem, settings)
	if err != nil {
		return Result{}, err
	}
	if result, err = s.run(ctx); err != nil || result.Status != pfail.OK {
		return result, err
	}
	if err := s.checkShape(ctx, &result, newSurface(s.nearest, result.Probability, nil)); err != nil {
		return Result{}, err
	}
	return result, nil
}

func (s *search) run(ctx context.Context) (Result, error) {
	points, reasons, err := s.fromEachStart(ctx)
	if err == nil && len(points) > 0 {
		err = s.check(ctx, points[0])
	}
	if errors.Is(err, errOutOfCalls) {
		s.warn(fmt.Sprintf("the limit of %d model calls cut the searches short, so a nearer design point may exist", s.MaxCalls))
		reasons = append(reasons, "the model calls ran out")
	} else if err != nil {
		return Result{}, err
	}
	r := Result{Estimate: pfail.Estimate{Probability: math.NaN(), CoV: math.NaN(), Interval: interval.None(), Calls: s.model.Calls, Status: pfail.NotConverged}}
	switch {
	case len(points) == 0:
		slices.Sort(reasons)
		for _, reason := range slices.Compact(reasons) {
			r.Warnings = append(r.Warnings, "no design point found: "+reason)
		}
		return r, nil
	case s.nearestCrossing < math.Abs(points[0].beta())-0.05:
		r.Warnings = []string{fmt.Sprintf(
			"no design point found: g changes sign within %.2f of the origin, nearer than where any search converged; use a sampling method", s.nearestCrossing)}
		return r, nil
	}
	r.Status, r.Probability = pfail.OK, special.NormalCDF(-points[0].beta())
	s.nearest = points[0]
	for _, p := range points {
		r.DesignPoints = append(r.DesignPoints, s.describe(p))
	}
	s.warnOfOthers(points)
	r.Warnings = s.model.WithHiddenSeriesWarning(s.warnings)
	return r, nil
}

// fromEachStart returns the distinct design points, and why other searches failed.
func (s *search) fromEachStart(ctx context.Context) (points []point, reasons []string, err error) {
	stream, u := random.New(s.Seed, "starts", 0), make([]float64, s.model.Dim)
	if err := s.model.Evaluate(ctx, u, s.atOrigin[:]); err != nil {
		return nil, nil, err
	}
	ofBranches, err := s.branchPoints(ctx)
	if err != nil {
		return nil, nil, err
	}
	for start, mirrored := 0, false; start < s.Starts+len(ofBranches); start++ {
		progress.Report(ctx, "searches for the design point", start, s.Starts+len(ofBranches))
		radius := 2.5
		if len(points) > 0 {
			radius = max(1, math.Abs(points[0].beta()))
		}
		switch {
		case start >= s.Starts:
			u = ofBranches[start-s.Starts]
		case len(points) > 0 && !mirrored:
			u, mirrored = floats.ScaleTo(u, -1, points[0].u), true
		case start > 0:
			stream.Normals(u)
			floats.Scale(radius/floats.Norm(u, 2), u)
		}
		p, reason, err := s.descend(ctx, slices.Clone(u), points)
		switch {
		case err != nil:
			return points, reasons, err
		case reason != "":
			reasons = append(reasons, reason)
		case p.u != nil:
			points = append(points, p)
			slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(math.Abs(a.beta()), math.Abs(b.beta())) })
		}
	}
	return points, reasons, nil
}

func (s *search) warnOfOthers(points []point) {
	const notable = 0.01
	nearest, total, count := special.NormalCDF(-math.Abs(points[0].beta())), 0.0, 0
	for _, p := range points {
		if probability := special.NormalCDF(-math.Abs(p.beta())); probability >= notable*nearest {
			total, count = total+probability, count+1
		}
	}
	if count > 1 {
		s.warn(fmt.Sprintf("found %d design points, which together weigh %.2f times the nearest, and there may be more; FORM and SORM count only the nearest, so check with the auto method",
			count, total/nearest))
	}
}
