package search

import (
	"context"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/vector"
)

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
	const mostTurns = 4
	u, err := s.alongRay(ctx, u)
	for turn := 0; err == nil && turn < mostTurns && s.affords(len(u)) && len(u) > 1; turn++ {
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
	const mostHalvings = 9
	safe, failed, length := 0.0, 1.0, gaussian.Norm(u)
	for step := 0; (failed-safe)*length > resolution && step < mostHalvings; step++ {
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
	const overshoot = 1.5 // past the expected edge, so that a curved region is still hit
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
		trial := scaled(heading, min(length-resolution/2, max(projection, s.beta)+overshoot)/size)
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
