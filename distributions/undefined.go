package distributions

import "math"

// undefined stands in for a nil distribution, and gives NaN throughout.
type undefined struct{}

func orUndefined(d Distribution) Distribution {
	if d == nil {
		return undefined{}
	}
	return d
}

func (undefined) Validate() error                 { return errNil }
func (undefined) Support() (low, high float64)    { return math.NaN(), math.NaN() }
func (undefined) Moments() (mean, sd float64)     { return math.NaN(), math.NaN() }
func (undefined) LogDensity(float64) float64      { return math.NaN() }
func (undefined) CDF(float64) float64             { return math.NaN() }
func (undefined) Survival(float64) float64        { return math.NaN() }
func (undefined) Quantile(float64) float64        { return math.NaN() }
func (undefined) InverseSurvival(float64) float64 { return math.NaN() }
func (undefined) FromNormal(float64) float64      { return math.NaN() }
func (undefined) ToNormal(float64) float64        { return math.NaN() }
