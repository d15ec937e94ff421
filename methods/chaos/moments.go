package chaos

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/random"
)

// moments is the expansion that gives the mean, the variance and its shares.
type moments struct {
	*expansion
	// extrapolated is the share of its variance that comes from values more extreme
	// than any that the model gave.
	extrapolated float64
	untested     [][]float64 // the points that add the most to that share
}

// fitMoments fits the whole distribution of g, and finds where the fit needs calls.
func (a *analysis) fitMoments(ctx context.Context) (m moments, err error) {
	rows := a.design.forMoments()
	if m.expansion, err = fit(ctx, rows, a.families, a.MaxDegree); err == nil && m.expansion != nil && m.sd() > 0 {
		m.extrapolate(slices.Min(rows.g), slices.Max(rows.g), random.New(a.Seed, "chaos moments", a.rounds))
	}
	return m, err
}

// extrapolate measures the variance outside [low, high] by importance sampling.
func (m *moments) extrapolate(low, high float64, stream *random.Stream) {
	const samples, mostUntested = 8192, 6
	dim := len(m.families)
	// About as wide as the weights allow: their variance grows with the dimension.
	width := 1 + 2/math.Sqrt(float64(dim+1))
	u := make([]float64, samples*dim)
	stream.Normals(u)
	floats.Scale(width, u)
	mean, sd := m.coefficients[0], m.sd()
	shares, outside := make([]float64, samples), []int{}
	for k, g := range m.at(u) {
		if g < low || g > high {
			squared := floats.Dot(u[k*dim:][:dim], u[k*dim:][:dim])
			weight := math.Exp(float64(dim)*math.Log(width) - squared/2*(1-1/(width*width)))
			z := (g - mean) / sd
			shares[k], outside = weight*z*z/samples, append(outside, k)
		}
	}
	if m.extrapolated = min(1, floats.Sum(shares)); m.settled() {
		return
	}
	slices.SortStableFunc(outside, func(j, k int) int { return cmp.Compare(shares[k], shares[j]) })
	for _, k := range outside[:min(len(outside), mostUntested)] {
		m.untested = append(m.untested, u[k*dim:][:dim])
	}
}

// settled reports whether the calls cover the variance. The limit is low since a
// polynomial understates a tail that is heavier than it can follow.
func (m moments) settled() bool { return m.extrapolated <= 0.02 }

// describeSpread sets the moments and indices.
func (a *analysis) describeSpread(r *Result) {
	const rough, useless = 0.02, 0.5
	if a.design.count(func(p point) bool { return p.role == typicalPoint && !finite(p.g) }) > 0 {
		return
	}
	e := a.moments
	if e.leaveOneOut > useless {
		r.warn("the expansion explains under half of the variance of g, so there are no moments and Sobol indices; g is not smooth, or its tail is too heavy")
		return
	}
	r.Mean, r.SD = e.coefficients[0], e.sd()
	r.Notes = append(r.Notes, fmt.Sprintf(
		"The moments are from a second fit, to the whole distribution of g, whose leave-one-out error is %.1e.", e.leaveOneOut))
	if !e.settled() {
		r.warn(fmt.Sprintf("%.0f%% of the expansion's variance lies beyond every value that the model gave, so its moments and Sobol indices may be far off; the tail of g is heavy, and its variance may be infinite",
			100*e.extrapolated))
	}
	if e.leaveOneOut > rough {
		r.warn(fmt.Sprintf("the expansion leaves %.0f%% of the variance of g unexplained, so its moments and Sobol indices are rough", 100*e.leaveOneOut))
	}
	switch {
	case r.SD == 0:
		r.Notes = append(r.Notes, "There are no Sobol indices, since the expansion is constant.")
	case dependent(a.design.model.Problem.Inputs):
		r.Notes = append(r.Notes, "There are no Sobol indices, since for dependent inputs they would change with the order of the variables.")
	default:
		r.FirstOrder, r.Total = e.indices()
	}
}

// dependent reports whether any variable moves with another's normal value.
func dependent(inputs distributions.Joint) bool {
	const trials = 16
	dim := inputs.Dim()
	for trial := range trials {
		stream, base := random.New(0, "chaos dependence", trial), make([]float64, dim)
		stream.Normals(base)
		u := slices.Repeat(base, dim+1)
		for j := range dim {
			u[j*dim+j] = 2 * stream.Normal()
		}
		x := limitstate.Physical(inputs, u)
		for moved := range dim {
			for j := range dim {
				if j != moved && x.At(moved, j) != x.At(dim, j) {
					return true
				}
			}
		}
	}
	return false
}
