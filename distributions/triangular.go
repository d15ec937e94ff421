package distributions

import (
	"cmp"
	"fmt"
	"math"
)

// Triangular has a density that rises in a straight line from Min to Mode, and
// falls in one to Max. Mode may equal either end.
type Triangular struct{ Min, Mode, Max float64 }

// Validate reports parameters that define no distribution.
func (d Triangular) Validate() error {
	var outside error
	if !(d.Mode >= d.Min && d.Mode <= d.Max) {
		outside = &ParameterError{"triangular", "mode", d.Mode, fmt.Sprintf("must lie from min (%g) to max (%g)", d.Min, d.Max)}
	}
	return cmp.Or(finiteRange("triangular", d.Min, d.Max), outside)
}

// Support returns the ends of the range of values.
func (d Triangular) Support() (low, high float64) { return d.Min, d.Max }

// Moments returns the mean and standard deviation.
func (d Triangular) Moments() (mean, sd float64) {
	width := d.Max - d.Min
	rise := (d.Mode - d.Min) / width
	return d.Min + width*((1+rise)/3), width * math.Sqrt((1-rise*(1-rise))/18)
}

// LogDensity returns the log of the density at x.
func (d Triangular) LogDensity(x float64) float64 {
	height := 1.0
	switch {
	case x < d.Min || x > d.Max:
		return -inf
	case x < d.Mode:
		height = (x - d.Min) / (d.Mode - d.Min)
	case x != d.Mode:
		height = (d.Max - x) / (d.Max - d.Mode)
	}
	return math.Log(2*height) - math.Log(d.Max-d.Min)
}

// CDF returns P(X <= x).
func (d Triangular) CDF(x float64) float64 {
	width := d.Max - d.Min
	switch {
	case x <= d.Min:
		return 0
	case x >= d.Max:
		return 1
	case x <= d.Mode:
		return (x - d.Min) / width * ((x - d.Min) / (d.Mode - d.Min))
	}
	// A sum, since 1 - Survival would cancel when the mode is near Min.
	return min((d.Mode-d.Min)/width+(x-d.Mode)/width*(1+(d.Max-x)/(d.Max-d.Mode)), 1)
}

// Survival returns P(X > x).
func (d Triangular) Survival(x float64) float64 { return d.mirror().CDF(-x) }

// Quantile is the inverse of CDF.
func (d Triangular) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Triangular) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Triangular) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Triangular) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Triangular) invert(s side, p float64) float64 {
	if s == upperTail {
		return -d.mirror().invert(lowerTail, p)
	}
	width := d.Max - d.Min
	rise, fall := (d.Mode-d.Min)/width, (d.Max-d.Mode)/width
	if p <= rise {
		return d.Min + width*math.Sqrt(p)*math.Sqrt(rise)
	}
	return d.Mode + width*(p-rise)/(1+math.Sqrt((1-p)/fall))
}

// mirror returns the law of -X.
func (d Triangular) mirror() Triangular { return Triangular{-d.Max, -d.Mode, -d.Min} }
