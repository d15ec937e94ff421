package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Gamma has a density proportional to x^(Shape-1) exp(-x/Scale) for x > 0.
type Gamma struct{ Shape, Scale float64 }

// GammaFromMoments returns the Gamma with this mean and standard deviation.
func GammaFromMoments(mean, sd float64) (Gamma, error) {
	ratio := mean / sd
	return checked(Gamma{ratio * ratio, sd / ratio}, positiveMoments("gamma", mean, sd))
}

// Validate reports parameters that define no distribution.
func (d Gamma) Validate() error {
	return cmp.Or(positive("gamma", "shape", d.Shape), positive("gamma", "scale", d.Scale))
}

// Support returns the ends of the range of values.
func (d Gamma) Support() (low, high float64) { return 0, inf }

// Moments returns the mean and standard deviation.
func (d Gamma) Moments() (mean, sd float64) { return d.Shape * d.Scale, math.Sqrt(d.Shape) * d.Scale }

// LogDensity returns the log of the density at x.
func (d Gamma) LogDensity(x float64) float64 {
	z := x / d.Scale
	switch {
	case x < 0 || z == inf:
		return -inf
	case z == 0:
		return powerAtZero(d.Shape, -math.Log(d.Scale))
	}
	return special.NewGamma(d.Shape).LogKernel(z) - special.Log(x)
}

// CDF returns P(X <= x).
func (d Gamma) CDF(x float64) float64 {
	lower, _ := special.GammaInc(d.Shape, x/d.Scale)
	return lower
}

// Survival returns P(X > x).
func (d Gamma) Survival(x float64) float64 {
	_, upper := special.GammaInc(d.Shape, x/d.Scale)
	return upper
}

// Quantile is the inverse of CDF.
func (d Gamma) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Gamma) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Gamma) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Gamma) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Gamma) invert(s side, p float64) float64 {
	a, f := d.Shape, special.NewGamma(d.Shape)
	t := halley(s, p, gammaStart(a, s, p), func(t float64) (lower, upper, density, slope float64) {
		x := a * math.Exp(t)
		lower, upper, density = f.Tails(x)
		return lower, upper, density, a - x
	})
	return a * math.Exp(t) * d.Scale
}

// gammaStart approximates log(x/a) at a quantile x of Gamma{a, 1}.
func gammaStart(a float64, s side, p float64) float64 {
	if a >= 1 {
		// Temme's asymptotic inversion, as a series in η.
		eta := float64(s) * special.NormalQuantile(p) / math.Sqrt(a)
		if math.Abs(eta) < 2 {
			eta += (-1.0/3 + eta*(1.0/36+eta*(1.0/1620-eta*7/6480)) + (-7.0/405-eta*7/2592)/a) / a
			return eta * (1 + eta*(-1.0/6+eta*(1.0/36+eta*(-1.0/270+eta/4320))))
		}
	}
	logGamma, _ := math.Lgamma(a)
	if x := -math.Log(p) - logGamma; s == upperTail && a < 1 && x > 1 {
		return math.Log((x + (a-1)*math.Log(x+1)) / a)
	}
	if s == upperTail && a >= 1 {
		half := -math.Log(p) / a
		return math.Log(1 + half + math.Log1p(half)*(1-1/a))
	}
	// Near zero the CDF is a power of x.
	logA := math.Log(a)
	logX := (logGamma + logA - hazard(-s, p)) / a
	return max(logX+math.Exp(logX)/(a+1)-logA, -700)
}
