package form

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/internal/numeric/special"
)

// reach is the distance from the origin within which another part of the region
// would add notably to the probability.
func (f surface) reach() float64 {
	const notable = 0.3
	return -special.NormalQuantile(notable * f.probability)
}

// wellBelow is the height under which a point of the region is not explained by a
// slight error of the surface.
func (f surface) wellBelow(foot []float64) float64 {
	const timesLikelier = 10
	height := min(f.height(foot), f.reach())
	if likelier := timesLikelier * special.NormalCDF(-height); likelier < 0.5 {
		return -special.NormalQuantile(likelier)
	}
	return min(0, height-1) // the region is so likely that no height is that much likelier
}

// checkFarOut finds what switches on too rarely for checkAround. Each ray starts
// beyond reach, where a plain problem takes one call. If the region comes well below
// the surface there, the ray moves in to where that height would be within reach.
func (s *search) checkFarOut(ctx context.Context, f surface) (string, error) {
	const mostRounds, slack = 8, 0.05
	reach, rays := f.reach(), f.rays(s.model.Problem.Name)
	var nearest []float64 // of the points found well below the surface
	for round := 0; round < mostRounds && len(rays) > 0; round++ {
		lines := make([]*line, len(rays))
		for k, r := range rays {
			foot := floats.ScaleTo(make([]float64, s.model.Dim), r.distance, r.direction)
			lines[k] = newLine(foot, f.wellBelow(foot))
			lines[k].screening = true
		}
		if err := s.follow(ctx, f, lines); err != nil {
			return "", err
		}
		var open []ray
		for k, r := range rays {
			if math.IsInf(lines[k].inside, 1) {
				continue
			}
			height := max(0, min(lines[k].height, lines[k].inside))
			if math.Hypot(r.distance, height) <= reach+slack {
				return fmt.Sprintf("g changes sign much sooner than the approximation assumes where %s, so pf may be far off; %s", r.where, shapeAdvice), nil
			}
			u := floats.AddScaledTo(make([]float64, s.model.Dim), lines[k].foot, height, f.normal)
			if nearest == nil || floats.Norm(u, 2) < floats.Norm(nearest, 2) {
				nearest = u
			}
			if height < reach {
				r.distance = math.Sqrt(reach*reach - height*height)
				open = append(open, r)
			}
		}
		rays = open
	}
	if nearest == nil {
		return "", nil
	}
	// The rays may have passed beside another design point. checkCrossings judges it.
	p, _, err := s.descend(ctx, nearest, []point{s.nearest})
	if p.u != nil {
		s.crossings = append(s.crossings, p.u)
	}
	return "", err
}

// ray leads away from the design point, in the tangent plane.
type ray struct {
	where     string // says where it leads
	direction []float64
	distance  float64
}

// rays returns two for each variable, and a few that move the idle ones together.
func (f surface) rays(name func(int) string) (rays []ray) {
	dim, start := len(f.normal), f.reach()+0.5
	bothWays := func(direction []float64, forward, backward string) {
		rays = append(rays, ray{forward, direction, start}, ray{backward, floats.ScaleTo(make([]float64, dim), -1, direction), start})
	}
	var idle []int
	for i, alpha := range f.normal {
		if math.Abs(alpha) < 0.01/math.Sqrt(float64(dim)) { // a hundredth of an equal share
			idle = append(idle, i)
		}
		axis := make([]float64, dim)
		axis[i] = 1
		up := f.foot(axis)
		if length := floats.Norm(up, 2); length > 0.1 { // else the axis is the normal
			bothWays(floats.ScaleTo(up, 1/length, up), name(i)+" is high", name(i)+" is low")
		}
	}
	if len(idle) < 2 {
		return rays
	}
	// The signs follow one bit of the index at a time, and at first none. So each pair
	// meets in all four quadrants, at the ray's distance.
	where := listNames(idle, name) + ", which are idle at the design point, move together"
	for bit := 0; bit < len(idle); bit = max(1, 2*bit) {
		direction := make([]float64, dim)
		for k, i := range idle {
			if direction[i] = 1 / math.Sqrt2; k&bit != 0 {
				direction[i] = -direction[i]
			}
		}
		bothWays(f.foot(direction), where, where)
	}
	return rays
}

func listNames(variables []int, name func(int) string) string {
	const mostNamed = 5
	var names []string
	for _, i := range variables[:min(len(variables), mostNamed)] {
		names = append(names, name(i))
	}
	if len(variables) > mostNamed {
		names = append(names, "others")
	}
	return strings.Join(names, ", ")
}

// checkCrossings looks opposite the design point, and then at every point where g
// was seen to change sign: a search that got stuck at a kink may have met one.
func (s *search) checkCrossings(ctx context.Context, f surface) (string, error) {
	if s.atOrigin[0]*f.slope < 0 { // the origin is inside the region
		return "", nil
	}
	const slack = 0.01 // keeps rounding from putting the point out of reach
	if _, err := s.evaluate(ctx, floats.ScaleTo(make([]float64, s.model.Dim), slack-f.reach(), f.normal)); err != nil {
		return "", err
	}
	for _, u := range s.crossings {
		if distance := floats.Norm(u, 2); distance < f.reach() && floats.Dot(u, f.normal) < f.wellBelow(f.foot(u))-slack {
			return fmt.Sprintf("g also changes sign within %.2f of the origin, away from the design point, so pf may be far off; %s", distance, shapeAdvice), nil
		}
	}
	return "", nil
}
