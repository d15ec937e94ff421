package adaptive

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/gaussian"
	"github.com/pfail/pfail/internal/limitstate"
	"github.com/pfail/pfail/internal/progress"
	"github.com/pfail/pfail/internal/quasi"
	"github.com/pfail/pfail/internal/random"
	"github.com/pfail/pfail/internal/special"
	"github.com/pfail/pfail/internal/vector"
)

// scout looks for failure regions without following the slope of g. It samples
// the inputs with their spread inflated, and pulls each failure that no known
// region explains in toward the origin. A point where g is NaN counts as failed.
type scout struct {
	model    *limitstate.Evaluator
	lastCall int         // the count of calls that it must not pass
	beta     float64     // of the probability found so far
	known    [][]float64 // centers of regions, negligible ones too
	found    [][]float64 // points on the near edge of regions that may matter
	// unfinished is set if the calls ran out while regions were still turning up.
	unfinished bool
}

const (
	// farther is how far beyond beta a region is negligible.
	farther = 2.5
	// lineSearch is about the most calls that one pull along a line takes.
	lineSearch = 12
	// resolution is the distance to which the edge of a region is located.
	resolution = 0.15
)

// search samples in rounds, until one finds no region that matters.
func (s *scout) search(ctx context.Context, count int, stream *random.Stream) error {
	const laterCount = 128
	progress.Report(ctx, "search for other regions", 0, 0)
	points := quasi.NewSobol(s.model.Dim, stream)
	for fruitful := true; fruitful && !s.unfinished; count = min(count, laterCount) {
		if !s.affords(count) {
			s.unfinished = len(s.found) > 1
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
			s.unfinished = true
			break
		}
		edge, err := s.pullIn(ctx, hits[0])
		if err != nil {
			return false, err
		}
		hits, s.known = hits[1:], append(s.known, edge)
		distance := gaussian.Norm(edge)
		if distance > s.beta+farther || slices.ContainsFunc(s.found, func(other []float64) bool { return near(edge, other) }) {
			continue
		}
		if special.NormalCDF(-distance) > notable*special.NormalCDF(-s.beta) {
			fruitful, fruitless = true, -1
		}
		s.found, s.beta = append(s.found, edge), min(s.beta, max(distance, s.beta-farther/2))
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

// scatter turns a point of the unit cube into a scout. The spread lets about one
// in fifteen into a half-space at distance beta, in any dimension. Scouts stop
// where regions become negligible, to spare the model needlessly extreme inputs.
func (s *scout) scatter(point []float64) {
	spread, reach := max(1.3, s.beta/1.5), max(s.beta, 1)+farther
	for i, uniform := range point {
		point[i] = min(max(spread*special.NormalQuantile(uniform), -reach), reach)
	}
	radius := gaussian.Norm(point)
	wanted := min(radius, max(reach, 1.2*spread*math.Sqrt(float64(len(point)))))
	if inner := s.beta - 1; radius < inner { // the first levels have seen these
		wanted = inner + (reach-inner)*radius/inner
	}
	vector.Affine(point, point, wanted/radius, 0)
}

func (s *scout) explains(u []float64) bool { return beyondAny(s.known, u) }

// beyondAny reports whether u lies about beyond the tangent plane at some center.
func beyondAny(centers [][]float64, u []float64) bool {
	const slack = 0.7
	return slices.ContainsFunc(centers, func(center []float64) bool {
		distance := gaussian.Norm(center)
		return vector.Dot(center, u) >= distance*(distance-min(slack, distance/2))
	})
}

// affords reports whether there are calls left for a gradient and a line search.
func (s *scout) affords(calls int) bool { return s.model.Calls+calls+lineSearch <= s.lastCall }

func (s *scout) fails(ctx context.Context, u []float64) (bool, error) {
	var g [1]float64
	err := s.model.Try(ctx, u, g[:])
	return !(g[0] > 0), err
}

func scaled(u []float64, factor float64) []float64 {
	v := make([]float64, len(u))
	vector.Affine(v, u, factor, 0)
	return v
}

// pullIn returns a failed point near the most likely one of u's region.
func (s *scout) pullIn(ctx context.Context, u []float64) ([]float64, error) {
	u, err := s.alongRay(ctx, u)
	for turn := 0; err == nil && turn < 4 && s.affords(len(u)) && len(u) > 1; turn++ {
		var better []float64
		if better, err = s.turn(ctx, u); better == nil {
			break
		}
		u, err = s.alongRay(ctx, better)
	}
	return u, err
}

// alongRay bisects between the origin and the failed point u.
func (s *scout) alongRay(ctx context.Context, u []float64) ([]float64, error) {
	safe, failed, length := 0.0, 1.0, gaussian.Norm(u)
	for step := 0; (failed-safe)*length > resolution && step < 9; step++ {
		middle := (safe + failed) / 2
		if fails, err := s.fails(ctx, scaled(u, middle)); err != nil {
			return nil, err
		} else if fails {
			failed = middle
		} else {
			safe = middle
		}
	}
	return scaled(u, failed), nil
}

// turn returns a failed point nearer than u, in the direction of the boundary's
// normal or between the two, or nil if there is none.
func (s *scout) turn(ctx context.Context, u []float64) ([]float64, error) {
	normal, err := s.downhill(ctx, u)
	if err != nil {
		return nil, err
	}
	if normal == nil {
		return s.dropCoordinates(ctx, u)
	}
	length := gaussian.Norm(u)
	for _, stay := range []float64{0, 1, 3} {
		heading := slices.Clone(normal)
		vector.AddScaled(heading, u, stay/length)
		size := gaussian.Norm(heading)
		projection := vector.Dot(heading, u) / size
		if !(length-projection > resolution/2) {
			break
		}
		trial := scaled(heading, min(length-resolution/2, max(projection, s.beta)+1.5)/size)
		if fails, err := s.fails(ctx, trial); fails || err != nil {
			return trial, err
		}
	}
	return nil, nil
}

// downhill returns the unit vector along which g falls fastest, or nil where g is
// flat or jumps. The steps are long, to see past noise, and lead away from the
// origin, to stay with the same cause of failure.
func (s *scout) downhill(ctx context.Context, u []float64) ([]float64, error) {
	const step = 0.1
	dim := len(u)
	points, g := slices.Repeat(u, dim+1), make([]float64, dim+1)
	for i, value := range u {
		points[i*dim+i] += math.Copysign(step, value)
	}
	if err := s.model.Try(ctx, points, g); err != nil {
		return nil, err
	}
	for i, value := range u {
		g[i] = (g[dim] - g[i]) / math.Copysign(step, value)
	}
	if length := gaussian.Norm(g[:dim]); length > 0 && length < math.MaxFloat64 {
		return scaled(g[:dim], 1/length), nil
	}
	return nil, nil
}

// dropCoordinates zeroes each coordinate that failure does not need, which takes
// no slope. It returns nil if it can zero none.
func (s *scout) dropCoordinates(ctx context.Context, u []float64) (better []float64, err error) {
	trial := slices.Clone(u)
	for i, value := range u {
		if math.Abs(value) < resolution || !s.affords(0) {
			continue
		}
		trial[i] = 0
		if fails, err := s.fails(ctx, trial); err != nil {
			return nil, err
		} else if fails {
			better = trial
		} else {
			trial[i] = value
		}
	}
	return better, nil
}
