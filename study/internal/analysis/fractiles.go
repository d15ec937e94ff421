package analysis

import (
	"context"
	"errors"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/special"
)

// Fractile is a quantile of the predictive distribution.
type Fractile struct {
	P, Value float64
	ByFamily map[string]float64
}

// manyValues is where posteriors grow slow to sample, and move a normal 5% fractile by under 0.001 sd.
const manyValues = 2000

// findFractiles fails only for fractiles that were asked for.
func (f *Fit) findFractiles(ctx context.Context, asked []float64) error {
	if len(asked) > 0 {
		return f.addFractiles(ctx, asked)
	}
	err := f.addFractiles(ctx, []float64{0.05, 0.95})
	if errors.Is(err, pfail.ErrInvalid) {
		f.Warnings = append(f.Warnings, "fractiles are left out: "+err.Error())
		return nil
	}
	return err
}

func (f *Fit) addFractiles(ctx context.Context, probabilities []float64) error {
	find := f.fractileAtBestFit
	if f.AtBestFit = min(len(f.Column.Values), f.N-f.Censored+f.Column.Sample().Classed) > manyValues; !f.AtBestFit {
		result, err := inference.Infer(ctx, f.Column.Data(), f.Settings)
		if err != nil {
			return err
		}
		find, f.Warnings = result.Fractile, result.Warnings
	}
	for _, p := range probabilities {
		value, byFamily, err := find(p)
		if err != nil {
			return err
		}
		f.Fractiles = append(f.Fractiles, Fractile{p, value, byFamily})
	}
	return nil
}

func (f *Fit) fractileAtBestFit(p float64) (float64, map[string]float64, error) {
	const plausible = 1e-6
	var members []distributions.Distribution
	byFamily, low, high := map[string]float64{}, math.Inf(1), math.Inf(-1)
	for _, fit := range f.Fits {
		if fit.Probability < plausible {
			break
		}
		d, err := f.WithinBounds(fit.Distribution)
		if err != nil {
			return 0, nil, err
		}
		x := d.Quantile(p)
		members, byFamily[fit.Family.Name], low, high = append(members, d), x, min(low, x), max(high, x)
	}
	if low == high {
		return low, byFamily, nil
	}
	return special.Root(func(x float64) (excess float64) {
		for i, d := range members {
			excess += f.Fits[i].Probability * (d.CDF(x) - p)
		}
		return excess
	}, low, high), byFamily, nil
}

// WithinBounds truncates a distribution to the variable's min and max.
func (f *Fit) WithinBounds(d distributions.Distribution) (distributions.Distribution, error) {
	if f.Settings.Min == nil && f.Settings.Max == nil {
		return d, nil
	}
	low, high := math.Inf(-1), math.Inf(1)
	if f.Settings.Min != nil {
		low = *f.Settings.Min
	}
	if f.Settings.Max != nil {
		high = *f.Settings.Max
	}
	return distributions.Truncate(d, low, high)
}
