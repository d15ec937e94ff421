package form

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
)

const shapeAdvice = "a kink, a jump, a system or strong curvature can do that, so use a sampling method"

// checkShape adds a warning to r if the limit state strays from the surface by
// enough to matter. Derivatives cannot tell: ties and switches hide from them.
func (s *search) checkShape(ctx context.Context, r *Result, f surface) error {
	if s.DesignPointsOnly {
		return nil
	}
	var warning string
	var err error
	for _, check := range []func(context.Context, surface) (string, error){s.checkAround, s.checkFarOut, s.checkCrossings, s.checkComponents} {
		if warning, err = check(ctx, f); warning != "" || err != nil {
			break
		}
	}
	if r.Calls = s.model.Calls; errors.Is(err, errOutOfCalls) {
		warning, err = fmt.Sprintf("the limit of %d model calls left too few to check the shape of the limit state, so pf may be far off", s.MaxCalls), nil
	}
	if warning != "" {
		r.Warnings = append(r.Warnings, warning)
	}
	return err
}

// checkAround is a small line sample. It moves all variables at once, as tied
// members respond to nothing less.
func (s *search) checkAround(ctx context.Context, f surface) (string, error) {
	// So few lines are often off by half, and errors of 3 must not pass.
	const count, tolerated = 16, 1.8
	if s.model.Dim == 1 { // there is only the line through the design point
		return "", nil
	}
	u := make([]float64, count*s.model.Dim)
	quasi.NewSobol(s.model.Dim, random.New(s.Seed, "shape", 0)).Fill(u)
	for i := range u {
		u[i] = special.NormalQuantile(u[i])
	}
	var lines []*line
	for sample := range slices.Chunk(u, s.model.Dim) {
		foot := f.foot(sample)
		// Starting inside the region shows a wedge that is too thin to hold its probability.
		lines = append(lines, newLine(foot, f.height(foot)+f.depth()))
	}
	if err := s.follow(ctx, f, lines); err != nil {
		return "", err
	}
	var found, expected float64
	for _, l := range lines {
		found += special.NormalCDF(-l.height)
		expected += special.NormalCDF(-f.height(l.foot))
	}
	if found <= tolerated*expected && expected <= tolerated*found {
		return "", nil
	}
	if found > expected == (f.slope > 0) {
		return "around the design point, more fails than the approximation assumes, so pf may be far too low; " + shapeAdvice, nil
	}
	return "around the design point, less fails than the approximation assumes, so pf may be far too high; " + shapeAdvice, nil
}

func (s *search) checkComponents(context.Context, surface) (string, error) {
	if s.lostComponent == 0 {
		return "", nil
	}
	return fmt.Sprintf("no design point was found for component %d of the series system, so pf may be far too low; %s", s.lostComponent, shapeAdvice), nil
}
