package distributions

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/pfail/pfail/internal/numeric/special"
)

// GEV is the generalized extreme value law of largest values, with the CDF
// exp(-(1 + Shape z)^(-1/Shape)), where z = (x-Location)/Scale. A positive Shape
// gives a heavy upper tail, a negative one an upper end, and 0 gives GumbelMax.
// SciPy's c is -Shape.
type GEV struct{ Location, Scale, Shape float64 }

// Validate reports parameters that define no distribution.
func (d GEV) Validate() error {
	return cmp.Or(locationScale("gev", d.Location, d.Scale), finite("gev", "shape", d.Shape))
}

// Support returns the ends of the range of values.
func (d GEV) Support() (low, high float64) {
	switch {
	case d.Shape > 0:
		return d.Location - d.Scale/d.Shape, inf
	case d.Shape < 0:
		return -inf, d.Location - d.Scale/d.Shape
	}
	return -inf, inf
}

// Moments returns the mean and standard deviation, +Inf where they diverge.
func (d GEV) Moments() (mean, sd float64) {
	if d.Shape >= 1 {
		return inf, inf
	}
	first, second := gevLogMoments(d.Shape)
	mean = d.Location + d.Scale*stretched(d.Shape, first)
	if d.Shape >= 0.5 {
		return mean, inf
	}
	return mean, d.Scale * math.Exp(d.Shape*first) * math.Sqrt(stretched(d.Shape*d.Shape, second))
}

// LogDensity returns the log of the density at x.
func (d GEV) LogDensity(x float64) float64 {
	y := d.reduced(x)
	if math.IsInf(y, 0) {
		if _, high := d.Support(); x == high && d.Shape < 0 {
			return powerAtZero(-1/d.Shape, -math.Log(d.Scale))
		}
		return -inf
	}
	return -(1+d.Shape)*y - math.Exp(-y) - math.Log(d.Scale)
}

// CDF returns P(X <= x).
func (d GEV) CDF(x float64) float64 { return math.Exp(-math.Exp(-d.reduced(x))) }

// Survival returns P(X > x).
func (d GEV) Survival(x float64) float64 { return -math.Expm1(-math.Exp(-d.reduced(x))) }

// Quantile is the inverse of CDF.
func (d GEV) Quantile(p float64) float64 { return d.at(-math.Log(hazard(upperTail, p))) }

// InverseSurvival is the inverse of Survival.
func (d GEV) InverseSurvival(p float64) float64 { return d.at(-special.Log(hazard(lowerTail, p))) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d GEV) FromNormal(u float64) float64 { return d.at(-special.Log(-special.LogNormalCDF(u))) }

// ToNormal is the inverse of FromNormal.
func (d GEV) ToNormal(x float64) float64 { return toNormal(d, x) }

// reduced returns the standard Gumbel value with the same CDF as x.
func (d GEV) reduced(x float64) float64 {
	if d.Shape != 0 && x == d.Location-d.Scale/d.Shape { // rounding must not move the end
		return math.Copysign(inf, -d.Shape)
	}
	return unstretched(d.Shape, (x-d.Location)/d.Scale)
}

// at is the inverse of reduced.
func (d GEV) at(y float64) float64 {
	if math.IsInf(d.Shape*y, -1) {
		return d.Location - d.Scale/d.Shape
	}
	low, high := d.Support()
	return min(max(d.Location+d.Scale*stretched(d.Shape, y), low), high)
}

// gevLogMoments returns log Γ(1-s)/s and log(Γ(1-2s)/Γ(1-s)²)/s², by series where they cancel.
func gevLogMoments(s float64) (first, second float64) {
	if math.Abs(s) > 0.05 {
		once, _ := math.Lgamma(1 - s)
		twice, _ := math.Lgamma(1 - 2*s)
		return once / s, (twice - 2*once) / (s * s)
	}
	for k := 18.0; k >= 2; k-- {
		term := mathext.Zeta(k, 1) / k
		first, second = term+s*first, term*(math.Exp2(k)-2)+s*second
	}
	return eulerGamma + s*first, second
}

// slight is a product of shape and value below which the shape changes no digit.
const slight = 1e-17

// stretched returns (exp(shape y) - 1)/shape, which is y at shape 0.
func stretched(shape, y float64) float64 {
	if shape == 0 || math.Abs(shape*y) < slight {
		return y
	}
	return math.Expm1(shape*y) / shape
}

// unstretched is the inverse of stretched, and is infinite beyond its range.
func unstretched(shape, z float64) float64 {
	product := shape * z
	switch {
	case shape == 0 || math.Abs(product) < slight:
		return z
	case product == inf:
		return (math.Log(math.Abs(shape)) + math.Log(math.Abs(z))) / shape
	}
	return math.Log1p(max(product, -1)) / shape
}
