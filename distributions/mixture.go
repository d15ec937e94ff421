package distributions

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/special"
)

// Mixture draws from one of several distributions at random. Make one with
// NewMixture.
type Mixture struct {
	components          []Distribution
	weights, logWeights []float64
	givenWeights        []float64 // before scaling, so that a stored mixture is rebuilt bit for bit
	low, high           float64
}

// NewMixture mixes the components in proportion to the weights, or equally if
// weights is nil. It keeps neither slice.
func NewMixture(components []Distribution, weights []float64) (Mixture, error) {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(components))
	}
	total, err := totalWeight(components, weights)
	if err != nil {
		return Mixture{}, err
	}
	d := Mixture{low: inf, high: -inf}
	for i, component := range components {
		if weight := weights[i] / total; weight > 0 {
			d.components, d.givenWeights = append(d.components, component), append(d.givenWeights, weights[i])
			d.weights, d.logWeights = append(d.weights, weight), append(d.logWeights, special.Log(weight))
			low, high := component.Support()
			d.low, d.high = min(d.low, low), max(d.high, high)
		}
	}
	return d, nil
}

var errEmptyMixture = fmt.Errorf("%w: a mixture needs at least one component", ErrInvalid)

func totalWeight(components []Distribution, weights []float64) (float64, error) {
	if len(components) == 0 {
		return 0, errEmptyMixture
	}
	if len(weights) != len(components) {
		return 0, fmt.Errorf("%w: a mixture of %d components has %d weights", ErrInvalid, len(components), len(weights))
	}
	total := 0.0
	for i, weight := range weights {
		if err := validate(components[i]); err != nil {
			return 0, fmt.Errorf("mixture component %d: %w", i, err)
		}
		if !(weight >= 0 && weight < inf) {
			return 0, &ParameterError{"mixture", fmt.Sprintf("weight %d", i), weight, "must be finite and at least 0"}
		}
		total += weight
	}
	return total, positive("mixture", "the sum of the weights", total)
}

// Validate reports parameters that define no distribution.
func (d Mixture) Validate() error {
	if len(d.components) == 0 {
		return errEmptyMixture
	}
	return nil
}

// Support returns the ends of the range of values.
func (d Mixture) Support() (low, high float64) {
	if len(d.components) == 0 {
		return undefined{}.Support()
	}
	return d.low, d.high
}

// Moments returns the mean and standard deviation.
func (d Mixture) Moments() (mean, sd float64) {
	if len(d.components) == 0 {
		return undefined{}.Moments()
	}
	means := make([]float64, len(d.components))
	for i, component := range d.components {
		var spread float64
		means[i], spread = component.Moments()
		mean += d.weights[i] * means[i]
		sd = math.Hypot(sd, math.Sqrt(d.weights[i])*spread)
	}
	for i, weight := range d.weights {
		sd = math.Hypot(sd, math.Sqrt(weight)*(means[i]-mean))
	}
	return mean, sd
}

// LogDensity returns the log of the density at x.
func (d Mixture) LogDensity(x float64) float64 {
	if len(d.components) == 0 {
		return math.NaN()
	}
	largest, sum := -inf, 0.0 // the density so far is sum × exp(largest)
	for i, component := range d.components {
		switch term := d.logWeights[i] + component.LogDensity(x); {
		case term > largest:
			largest, sum = term, sum*math.Exp(largest-term)+1
		case !math.IsInf(term, 0):
			sum += math.Exp(term - largest)
		}
	}
	return largest + math.Log(sum)
}

// CDF returns P(X <= x).
func (d Mixture) CDF(x float64) float64 { return d.tail(lowerTail, x) }

// Survival returns P(X > x).
func (d Mixture) Survival(x float64) float64 { return d.tail(upperTail, x) }

// Quantile is the inverse of CDF.
func (d Mixture) Quantile(p float64) float64 { return quantile(d, lowerTail, p) }

// InverseSurvival is the inverse of Survival.
func (d Mixture) InverseSurvival(p float64) float64 { return quantile(d, upperTail, p) }

// FromNormal maps a standard normal value to the value with the same CDF.
func (d Mixture) FromNormal(u float64) float64 { return fromNormal(d, u) }

// ToNormal is the inverse of FromNormal.
func (d Mixture) ToNormal(x float64) float64 { return toNormal(d, x) }

func (d Mixture) tail(s side, x float64) float64 {
	var sum, total float64 // rounding keeps the total weight from being exactly 1
	for i, component := range d.components {
		sum += d.weights[i] * s.tail(component, x)
		total += d.weights[i]
	}
	return sum / total
}

// invert searches between the components' own quantiles.
func (d Mixture) invert(s side, p float64) float64 {
	low, high := inf, -inf
	for _, component := range d.components {
		x := s.inverse(component, p)
		low, high = min(low, x), max(high, x)
	}
	return searchTail(d.tail, s, p, low, high)
}
