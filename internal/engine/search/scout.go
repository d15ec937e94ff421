package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Plan says where Scout looks, and how hard.
type Plan struct {
	Seed     uint64
	Beta     float64              // of the probability found so far; NaN if no failure is known
	Known    []gaussian.Component // the regions found so far
	Scouts   int                  // points in the first round
	MaxCalls int
}

// Findings are the regions that Scout found outside the known ones.
type Findings struct {
	Regions []Region
	// Complete says that a round of enough points found no further region.
	Complete bool
	// Overrun says that the calls ran out while regions were still turning up.
	Overrun bool
}

// Region is a failure region, weighted by a guess at its share of pf.
type Region struct {
	gaussian.Component
	Edge        []float64 // a failed point near its most likely one
	Probability float64   // a rough one
}

// regionBeyond describes the half-space beyond a point, whose mean lies a little farther out.
func regionBeyond(edge []float64, weight float64) Region {
	distance := gaussian.Norm(edge)
	return Region{gaussian.Unit(scaled(edge, 1+1/(2+distance*distance)), weight), edge, special.NormalCDF(-distance)}
}

// Outside reports whether the region lies in another direction than all the known ones.
func (r Region) Outside(known []gaussian.Component) bool {
	const deepInside = 1.5 // times the edge's distance
	return !slices.ContainsFunc(known, func(c gaussian.Component) bool { return beyond(c.Mean, scaled(r.Edge, deepInside)) })
}

const (
	// negligibleBeyond is how far past beta a region has under a hundredth of pf.
	negligibleBeyond = 2.5
	// lineSearch is about the most calls that one pull along a line takes.
	lineSearch = 12
	// resolution is the distance to which the edge of a region is located.
	resolution = 0.15
	// fewestScouts miss a half-space as likely as pf about once in a hundred searches.
	fewestScouts = 64
	// fewVariables is how many leave a region few ways to be narrow, and so hard to hit.
	fewVariables = 3
)

// Scouts returns the size of a first round, given its size for few variables.
func Scouts(base, dim int) int {
	const tooManyToHit = 100 // more points would not find a narrow region either
	if dim > fewVariables && dim <= tooManyToHit {
		return 4 * base
	}
	return base
}

// PullCalls returns enough calls to pull in some twenty failures, at a few gradients each.
func PullCalls(dim int) int { return 500 + 70*dim }

// Scout looks for failure regions without following the slope of g. It samples
// the inputs with their spread inflated, and pulls each failure that no known
// region explains in toward the origin. A point where g is NaN counts as failed.
func Scout(ctx context.Context, model *limitstate.Evaluator, plan Plan) (Findings, error) {
	const (
		// A mean nearer than beta by more than this lies between regions, and marks none.
		meanSlack  = 0.3
		leastShare = 0.01
	)
	s := scout{model: model, lastCall: model.Calls + plan.MaxCalls}
	for _, region := range plan.Known {
		if gaussian.Norm(region.Mean) > plan.Beta-meanSlack {
			s.known = append(s.known, region.Mean)
		}
	}
	distances := []float64{plan.Beta}
	if math.IsNaN(plan.Beta) { // with no failure to go by, it searches ever farther out
		distances = []float64{3, 5, 7.5}
	}
	for i, beta := range distances {
		// A quarter of the calls is kept for pulling.
		if count := min(plan.Scouts, (s.lastCall-model.Calls)*3/4); len(s.found) == 0 && count > 0 {
			s.beta = beta
			if err := s.search(ctx, count, random.New(plan.Seed, "scouts", i)); err != nil {
				return Findings{}, err
			}
		}
	}
	for _, edge := range s.found {
		share := special.NormalCDF(-gaussian.Norm(edge)) / special.NormalCDF(-s.beta)
		s.Regions = append(s.Regions, regionBeyond(edge, min(1, max(leastShare, share))))
	}
	return s.Findings, nil
}

// scout is the state of one call of Scout. "Scouts" are the points that it scatters.
type scout struct {
	Findings
	model    *limitstate.Evaluator
	lastCall int         // the count of calls that it must not pass
	beta     float64     // of the probability found so far
	known    [][]float64 // centers of regions, negligible ones too
	found    [][]float64 // points on the near edge of regions that may matter
}

// search samples in rounds, until one finds no region that matters.
func (s *scout) search(ctx context.Context, count int, stream *random.Stream) error {
	const laterCount = 128
	progress.Report(ctx, "search for other regions", 0, 0)
	points := quasi.NewSobol(s.model.Dim, stream)
	s.Complete = false
	for fruitful := true; fruitful && !s.Overrun; count = min(count, laterCount) {
		if !s.affords(count) {
			s.Overrun = len(s.found) > 1
			return nil
		}
		hits, err := s.sample(ctx, count, points)
		if err != nil {
			return err
		}
		if fruitful, err = s.follow(ctx, hits); err != nil {
			return err
		}
	}
	s.Complete = !s.Overrun && count >= fewestScouts
	return nil
}

// follow pulls in the hits that no region explains, and reports whether any led
// to a region with a notable share of the probability.
func (s *scout) follow(ctx context.Context, hits [][]float64) (fruitful bool, err error) {
	const mostFruitless, notable = 4, 0.002
	for fruitless := 0; fruitless < mostFruitless; fruitless++ {
		if hits = slices.DeleteFunc(hits, s.explains); len(hits) == 0 {
			break
		}
		if !s.affords(s.model.Dim) || len(s.found) == gaussian.MostComponents {
			s.Overrun = true
			break
		}
		edge, err := s.pullIn(ctx, hits[0])
		if err != nil {
			return false, err
		}
		hits, s.known = hits[1:], append(s.known, edge)
		distance := gaussian.Norm(edge)
		if distance > s.beta+negligibleBeyond || slices.ContainsFunc(s.found, func(other []float64) bool { return near(edge, other) }) {
			continue
		}
		if special.NormalCDF(-distance) > notable*special.NormalCDF(-s.beta) {
			fruitful, fruitless = true, -1
		}
		s.found, s.beta = append(s.found, edge), min(s.beta, max(distance, s.beta-negligibleBeyond/2))
	}
	return fruitful, nil
}

func near(a, b []float64) bool { return vector.Dot(a, a)+vector.Dot(b, b)-2*vector.Dot(a, b) < 1 }

// sample returns the failures, nearest first, among up to count scattered points
// that lie outside the known regions.
func (s *scout) sample(ctx context.Context, count int, points *quasi.Sobol) (hits [][]float64, err error) {
	const mostTries = 20
	dim := s.model.Dim
	u := make([]float64, 0, count*dim)
	for try := 0; try < mostTries*count && len(u) < cap(u); try++ {
		point := u[len(u):][:dim]
		points.Fill(point)
		if s.scatter(point); !s.explains(point) {
			u = u[:len(u)+dim]
		}
	}
	g := make([]float64, len(u)/dim)
	if err := s.model.Try(ctx, u, g); err != nil {
		return nil, err
	}
	for k, value := range g {
		if !(value > 0) {
			hits = append(hits, u[k*dim:][:dim])
		}
	}
	slices.SortStableFunc(hits, func(a, b []float64) int { return cmp.Compare(gaussian.Norm(a), gaussian.Norm(b)) })
	return hits, nil
}

// scatter turns a point of the unit cube into a scout. Scouts stop where regions
// become negligible, to spare the model needlessly extreme inputs.
func (s *scout) scatter(point []float64) {
	const (
		// With beta this many spreads away, one scout in fifteen falls into a
		// half-space at that distance, in any dimension.
		spreadsToBeta = 1.5
		// Where failure is common, scouts must still go farther than plain samples.
		leastSpread = 1.3
		// In many variables nearly all scouts lie within this factor of their usual radius.
		radiusMargin = 1.2
	)
	spread, reach := max(leastSpread, s.beta/spreadsToBeta), max(s.beta, 1)+negligibleBeyond
	for i, uniform := range point {
		point[i] = min(max(spread*special.NormalQuantile(uniform), -reach), reach)
	}
	radius := gaussian.Norm(point)
	wanted := min(radius, max(reach, radiusMargin*spread*math.Sqrt(float64(len(point)))))
	if inner := s.beta - 1; radius < inner { // the first levels have seen these
		wanted = inner + (reach-inner)*radius/inner
	}
	vector.Affine(point, point, wanted/radius, 0)
}

func (s *scout) explains(u []float64) bool {
	return slices.ContainsFunc(s.known, func(center []float64) bool { return beyond(center, u) })
}

// beyond reports whether u lies about beyond the tangent plane at center.
func beyond(center, u []float64) bool {
	const slack = 0.7 // allows for a center inside its region, and for some curvature
	distance := gaussian.Norm(center)
	return vector.Dot(center, u) >= distance*(distance-min(slack, distance/2))
}

// affords reports whether there are calls left for a gradient and a line search.
func (s *scout) affords(calls int) bool { return s.model.Calls+calls+lineSearch <= s.lastCall }
