package extrapolation

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/numeric/special"
)

// form gives the terms of which β(λ) is a weighted sum.
type form func(scale float64) []float64

func bucher(s float64) []float64  { return []float64{s, 1 / s} }
func laplace(s float64) []float64 { return []float64{s, 1 / s, math.Log(s) / s} }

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

// rivals are Bucher's curve and a freer one that checks it.
type rivals struct {
	bucher, laplace curve
	chosen          []int
}

func fitRivals(seen *tally, chosen []int) (rivals, bool) {
	if len(chosen) < leastScales {
		return rivals{}, false
	}
	first, firstOK := fit(bucher, seen, chosen)
	second, secondOK := fit(laplace, seen, chosen)
	return rivals{first, second, chosen}, firstOK && secondOK
}

// best moves from Bucher's curve toward the freer one, as far as their gap in β(1)
// exceeds its own noise, and hardly at all where that noise is large.
func (r rivals) best(seen *tally) curve {
	const usualGap = 0.1
	gap := r.laplace.beta(1) - r.bucher.beta(1)
	change := floats.SubTo(make([]float64, len(r.chosen)), r.laplace.influence, r.bucher.influence)
	noise := seen.variance(r.chosen, change)
	if gap*gap <= noise {
		return r.bucher
	}
	share := (1 - noise/(gap*gap)) / (1 + noise/(usualGap*usualGap))
	c := r.laplace
	c.coefficients = floats.ScaleTo(make([]float64, len(c.coefficients)), share, c.coefficients)
	floats.AddScaled(c.coefficients[:len(r.bucher.coefficients)], 1-share, r.bucher.coefficients)
	c.influence = floats.AddScaledTo(change, r.bucher.influence, share, change)
	c.misfit, c.freedom = r.bucher.misfit, r.bucher.freedom
	return c
}

// significance is the chance of a misfit this large if the form were true.
func (c curve) significance() float64 {
	_, upper := special.GammaInc(float64(c.freedom)/2, max(0, c.misfit)/2)
	return upper
}
