package form

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/special"
)

// SecondOrderResult has Breitung's probability as its Estimate. A formula that
// does not apply gives NaN and a warning.
type SecondOrderResult struct {
	Result
	// Curvatures are the principal ones at the nearest design point, ascending. A
	// positive one makes the failure region smaller than the first-order one.
	Curvatures                    []float64
	Breitung, Hohenbichler, Tvedt float64
}

// SecondOrder corrects the first-order probability for the curvatures, which take
// d(d-1) more model calls in d variables, and at most 300 variables.
func SecondOrder(ctx context.Context, problem pfail.Problem, settings Settings) (r SecondOrderResult, err error) {
	defer invalid.OnError(&err, &r, SecondOrderResult{
		Result: Result{Estimate: invalid.NoEstimate()}, Breitung: math.NaN(), Hohenbichler: math.NaN(), Tvedt: math.NaN(),
	})
	defer parallel.Recover(&err)
	const mostVariables = 300
	s, err := newSearch(problem, settings)
	if err != nil {
		return r, err
	}
	if s.model.Dim > mostVariables {
		return r, invalid.Value("Inputs", s.model.Dim, fmt.Sprintf("at most %d variables for a second-order analysis", mostVariables))
	}
	r.Breitung, r.Hohenbichler, r.Tvedt = math.NaN(), math.NaN(), math.NaN()
	if r.Result, err = s.run(ctx); err != nil || r.Status != pfail.OK {
		return r, err
	}
	fitted, err := s.fitParaboloid(ctx, s.nearest)
	r.Curvatures = fitted.curvatures
	switch r.Calls = s.model.Calls; {
	case errors.Is(err, errOutOfCalls) || errors.Is(err, pfail.ErrNaN):
		r.Warnings = append(r.Warnings, "the curvatures could not be measured: "+err.Error())
	case err != nil:
		return SecondOrderResult{}, err
	default:
		r.applyFormulas(s.nearest.beta())
	}
	if r.Probability = r.Breitung; math.IsNaN(r.Breitung) {
		r.Status = pfail.NotConverged
	} else if err := s.checkShape(ctx, &r.Result, newSurface(s.nearest, r.Probability, fitted.bend)); err != nil {
		return SecondOrderResult{}, err
	}
	return r, nil
}

// tangents returns orthonormal rows at right angles to the gradient.
func tangents(gradient []float64) [][]float64 {
	mirror := floats.ScaleTo(make([]float64, len(gradient)), 1/floats.Norm(gradient, 2), gradient)
	mirror[0] += math.Copysign(1, mirror[0])
	rows := make([][]float64, len(gradient)-1)
	for i := range rows {
		rows[i] = floats.ScaleTo(make([]float64, len(mirror)), -2*mirror[i+1]/floats.Dot(mirror, mirror), mirror)
		rows[i][i+1]++
	}
	return rows
}

// paraboloid is the limit state to the second order.
type paraboloid struct {
	axes       [][]float64   // the tangents
	hessian    *mat.SymDense // of the height toward failure, by those
	curvatures []float64
}

// bend returns the height above the tangent plane at u.
func (p paraboloid) bend(u []float64) float64 {
	if len(p.axes) == 0 {
		return 0
	}
	along := mat.NewVecDense(len(p.axes), nil)
	for i, axis := range p.axes {
		along.SetVec(i, floats.Dot(axis, u))
	}
	return mat.Inner(along, p.hessian, along) / 2
}

// fitParaboloid takes second differences along each tangent, and each sum of two.
func (s *search) fitParaboloid(ctx context.Context, p point) (paraboloid, error) {
	axes, step := tangents(p.gradient), math.Sqrt(s.Step)
	if len(axes) == 0 {
		return paraboloid{}, nil
	}
	var points []float64
	for i := range axes {
		for j := range i + 1 {
			for _, signed := range []float64{step, -step} {
				u := floats.AddScaledTo(make([]float64, len(p.u)), p.u, signed, axes[i])
				if j < i {
					floats.AddScaled(u, signed, axes[j])
				}
				points = append(points, u...)
			}
		}
	}
	g, err := s.evaluate(ctx, points)
	if err != nil {
		return paraboloid{}, err
	}
	if total := floats.Sum(g); math.IsNaN(total) || math.IsInf(total, 0) {
		return paraboloid{}, fmt.Errorf("%w or infinite beside the design point", pfail.ErrNaN)
	}
	second := func(i, j int) float64 {
		k := i*(i+1) + 2*j
		return (g[k] + g[k+1] - 2*p.g) / (step * step * p.slope())
	}
	hessian := mat.NewSymDense(len(axes), nil)
	for i := range axes {
		hessian.SetSym(i, i, second(i, i))
		for j := range i {
			hessian.SetSym(i, j, (second(i, j)-second(i, i)-second(j, j))/2)
		}
	}
	if mat.Norm(hessian, math.Inf(1)) < 1e-30 { // gonum's eigensolver panics on tiny matrices
		return paraboloid{axes, hessian, make([]float64, len(axes))}, nil
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(hessian, false) {
		return paraboloid{}, errors.New("the curvatures' eigenvalues did not converge")
	}
	return paraboloid{axes, hessian, eigen.Values(nil)}, nil
}

// applyFormulas works on the side away from the origin, as the formulas assume.
func (r *SecondOrderResult) applyFormulas(signedBeta float64) {
	beta, side := math.Abs(signedBeta), math.Copysign(1, signedBeta)
	// correction returns Π(1 + κ·at)^-½, or NaN where that has no meaning.
	correction := func(at complex128) float64 {
		product := complex(1, 0)
		for _, curvature := range r.Curvatures {
			term := 1 + complex(side*curvature, 0)*at
			if real(term) < 0.01 {
				return math.NaN()
			}
			product /= cmplx.Sqrt(term)
		}
		return real(product)
	}
	tail, base := special.NormalCDF(-beta), correction(complex(beta, 0))
	excess := beta*tail - special.NormalDensity(beta)
	formulas := []struct {
		name   string
		result *float64
		value  float64
	}{
		{"Breitung", &r.Breitung, tail * base},
		{"Hohenbichler", &r.Hohenbichler, tail * correction(complex(1/special.MillsRatio(beta), 0))},
		{"Tvedt", &r.Tvedt, tail*base + excess*(base-correction(complex(beta+1, 0))) + (beta+1)*excess*(base-correction(complex(beta, 1)))},
	}
	var values []float64
	for _, f := range formulas {
		if !(f.value > 0 && f.value < 1) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s's formula does not apply: the curvatures, from %.3g to %.3g, are too strong for beta = %.3g",
				f.name, r.Curvatures[0], r.Curvatures[len(r.Curvatures)-1], signedBeta))
			continue
		}
		if values, *f.result = append(values, f.value), f.value; side < 0 {
			*f.result = 1 - f.value
		}
	}
	const apart = 1.25
	if len(values) > 1 && slices.Max(values) > apart*slices.Min(values) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the second-order formulas differ by a factor of %.2f, so none is reliable; use a sampling method",
			slices.Max(values)/slices.Min(values)))
	}
}
