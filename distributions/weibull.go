package distributions

import (
	"cmp"
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Weibull has the survival function exp(-(x/Scale)^Shape) for x > 0.
type Weibull struct{ Shape, Scale float64 }

// WeibullFromMoments returns the Weibull with this mean and standard deviation.
func WeibullFromMoments(mean, sd float64) (Weibull, error) {
	if err := positiveMoments("weibull", mean, sd); err != nil {
		return Weibull{}, err
	}
	spread := math.Log1p((sd / mean) * (sd / mean))
	power := special.Root(func(k float64) float64 { return weibullSpread(k) - spread }, 0, 1e3)
	return checked(Weibull{1 / power, mean / math.Gamma(1+power)}, nil)
}

// weibullSpread returns log(1 + CoV²) for the shape 1/k.
func weibullSpread(k float64) float64 {
	if k < 2e-3 { // the log gammas cancel, so use their series in ζ(2), ζ(3), ...
		return k * k * (math.Pi*math.Pi/6 - k*(2*1.2020569031595942-k*(3.5*1.0823232337111381-k*(6*1.03692775514337-k*31/3*1.0173430619844492))))
	}
	second, _ := math.Lgamma(1 + 2*k)
	first, _ := math.Lgamma(1 + k)
	return second - 2*first
}

// Validate reports parameters that define no distribution.
func (d Weibull) Validate() error {
	return cmp.Or(positive("weibull", "shape", d.Shape), positive("weibull", "scale", d.Scale))
}

// Support returns the ends of the range of values.
func (d Weibull) Support() (low, high float64) { return 0, inf }

// Moments returns the mean and standard deviation.
func (d Weibull) Moments() (mean, sd float64) {
	mean = d.Scale * math.Gamma(1+1/d.Shape)
	return mean, mean * math.Sqrt(math.Expm1(weibullSpread(1/d.Shape)))
}

// LogDensity returns the log of the density at x.
func (d Weibull) LogDensity(x float64) float64 {
	switch {
	case x < 0 || x/d.Scale == inf:
		return -inf
	case x/d.Scale == 0:
		return powerAtZero(d.Shape, -math.Log(d.Scale))
	}
	logZ := special.Log(x / d.Scale)
	return math.Log(d.Shape/d.Scale) + (d.Shape-1)*logZ - math.Exp(d.Shape*logZ)
}

// CDF returns P(X <= x).
func (d Weibull) CDF(x float64) float64 { return -math.Expm1(-d.hazard(x)) }

// Survival returns P(X > x).
func (d Weibull) Survival(x float64) float64 { return math.Exp(-d.hazard(x)) }

// Quantile is the inverse of CDF.
func (d Weibull) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Weibull) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Weibull) FromNormal(u float64) float64 { return d.atHazard(-special.LogNormalCDF(-u)) }

// ToNormal is the inverse of FromNormal.
func (d Weibull) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Weibull) hazard(x float64) float64 { return math.Exp(d.Shape * special.Log(max(x, 0)/d.Scale)) }

func (d Weibull) invert(s side, p float64) float64 { return d.atHazard(hazard(s, p)) }

func (d Weibull) atHazard(h float64) float64 { return d.Scale * math.Exp(special.Log(h)/d.Shape) }
