package bayesian

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
)

// Combined is the distribution of pf under both sampling error and doubt about
// the inputs' distributions.
//
// The two variances are of the natural logarithm of pf. More tests shrink
// DataVariance, and more model calls shrink SamplingVariance. In both, the
// lowest 5% of the estimates count as the next one up: they are the least
// accurate and matter least, but can lie many decades away.
type Combined struct {
	distributions.Mixture
	DataVariance     float64
	SamplingVariance float64
}

// SamplingShare returns the share of the variance that is due to sampling error.
func (c Combined) SamplingShare() float64 {
	return c.SamplingVariance / (c.SamplingVariance + c.DataVariance)
}

// CredibleInterval returns the central interval that holds the given
// probability, such as 0.95. Its ends are NaN unless that is between 0 and 1.
func (c Combined) CredibleInterval(probability float64) pfail.Interval {
	return central(c.Mixture, probability)
}

// Combine takes equally probable estimates of pf with their CoVs, and mixes a
// lognormal distribution about each. An estimate of 0 counts as the smallest
// positive one. A single estimate gives just its sampling error.
func Combine(probabilities, covs []float64) (Combined, error) {
	if len(probabilities) != len(covs) {
		return Combined{}, invalid.Input("covs", fmt.Errorf("%d values for %d probabilities", len(covs), len(probabilities)))
	}
	var parts []distributions.Lognormal
	for j, p := range probabilities {
		if !(p >= 0 && p <= 1) || p > 0 && (!(covs[j] >= 0) || math.IsInf(covs[j], 1)) {
			return Combined{}, invalid.Input(fmt.Sprintf("estimate %d", j), fmt.Errorf("needs a probability and a finite CoV, not %g and %g", p, covs[j]))
		}
		if p > 0 {
			parts = append(parts, distributions.Lognormal{MeanLog: math.Log(p), SDLog: max(covs[j], 1e-9)})
		}
	}
	if len(parts) == 0 {
		return Combined{}, invalid.Input("probabilities", errors.New("none is above 0"))
	}
	slices.SortStableFunc(parts, func(a, b distributions.Lognormal) int { return cmp.Compare(a.MeanLog, b.MeanLog) })
	parts = append(slices.Repeat(parts[:1], len(probabilities)-len(parts)), parts...)

	var c Combined
	components, logs := make([]distributions.Distribution, len(parts)), make([]float64, len(parts))
	for j, part := range parts {
		var err error
		if components[j], err = distributions.Truncate(part, 0, 1); err != nil {
			return Combined{}, err
		}
		counted := parts[max(j, len(parts)/20)]
		logs[j] = counted.MeanLog
		c.SamplingVariance += counted.SDLog * counted.SDLog / float64(len(parts))
	}
	c.DataVariance = max(0, stat.PopVariance(logs, nil))
	var err error
	c.Mixture, err = distributions.NewMixture(components, nil)
	return c, err
}
