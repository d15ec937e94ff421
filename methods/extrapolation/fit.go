package extrapolation

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/special"
)

// form gives the terms of which β(λ) is a weighted sum.
type form func(scale float64) []float64

func bucher(s float64) []float64   { return []float64{s, 1 / s} }
func straight(s float64) []float64 { return []float64{s, 1} }
func laplace(s float64) []float64  { return []float64{s, 1 / s, math.Log(s) / s} }

// curve is a form fitted to the reliability indices at some scales.
type curve struct {
	form         form
	coefficients []float64
	influence    []float64 // the derivative of β(1) by each rate
	misfit       float64   // χ²
	freedom      int
}

func (c curve) beta(scale float64) float64 { return floats.Dot(c.coefficients, c.form(scale)) }

// fit is generalized least squares. Residuals in β are turned into residuals in
// the rates, whose covariance is known.
func fit(f form, seen *tally, chosen []int) (curve, bool) {
	n, terms := len(chosen), len(f(1))
	x, y := mat.NewDense(n, terms, nil), mat.NewVecDense(n, nil)
	for a, j := range chosen {
		beta, row := pfail.Beta(seen.rate(j)), f(seen.scales[j])
		slope := -special.NormalDensity(beta)
		floats.Scale(slope, row)
		x.SetRow(a, row)
		y.SetVec(a, slope*beta)
	}
	var (
		covariance                             mat.Cholesky
		weighted, normal, gain                 mat.Dense
		coefficients, influence, residual, own mat.VecDense
	)
	if !covariance.Factorize(seen.covariance(chosen)) || covariance.SolveTo(&weighted, x) != nil {
		return curve{}, false
	}
	normal.Mul(x.T(), &weighted)
	if gain.Solve(&normal, weighted.T()) != nil {
		return curve{}, false
	}
	coefficients.MulVec(&gain, y)
	influence.MulVec(gain.T(), mat.NewVecDense(terms, f(1)))
	residual.MulVec(x, &coefficients)
	residual.SubVec(&residual, y)
	if covariance.SolveVecTo(&own, &residual) != nil {
		return curve{}, false
	}
	return curve{f, coefficients.RawVector().Data, influence.RawVector().Data, mat.Dot(&residual, &own), n - terms}, true
}

// rivals are the curves that make the estimate, and a freer one that checks them.
type rivals struct {
	bucher, straight, laplace curve
	chosen                    []int
}

func fitRivals(seen *tally, chosen []int) (rivals, bool) {
	if len(chosen) < leastScales {
		return rivals{}, false
	}
	first, firstOK := fit(bucher, seen, chosen)
	second, secondOK := fit(straight, seen, chosen)
	third, thirdOK := fit(laplace, seen, chosen)
	return rivals{first, second, third, chosen}, firstOK && secondOK && thirdOK
}

// blend averages the two-term curves by their likelihoods.
func (r rivals) blend() curve {
	return mix(r.bucher, r.straight, 1/(1+math.Exp((r.straight.misfit-r.bucher.misfit)/2)))
}

// best moves from the blend toward the freer curve, as far as their gap at the
// true spread exceeds its own noise.
func (r rivals) best(seen *tally) curve {
	blend := r.blend()
	gap := r.laplace.beta(1) - blend.beta(1)
	noise := seen.variance(r.chosen, floats.SubTo(make([]float64, len(r.chosen)), r.laplace.influence, blend.influence))
	if gap*gap <= noise {
		return blend
	}
	return mix(blend, r.laplace, 1-noise/(gap*gap))
}

// mix returns the curve that lies the given share of the way from a to b.
func mix(a, b curve, share float64) curve {
	influence := floats.ScaleTo(make([]float64, len(a.influence)), 1-share, a.influence)
	floats.AddScaled(influence, share, b.influence)
	return curve{
		form:         func(s float64) []float64 { return []float64{a.beta(s), b.beta(s)} },
		coefficients: []float64{1 - share, share},
		influence:    influence,
		misfit:       min(a.misfit, b.misfit),
		freedom:      a.freedom,
	}
}

// significance is the chance of a misfit this large if the form were true.
func (c curve) significance() float64 {
	_, upper := special.GammaInc(float64(c.freedom)/2, max(0, c.misfit)/2)
	return upper
}
