package bayesian

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/subset"
)

// Level is what one level of a subset simulation saw.
type Level struct {
	Count   int // samples that passed the threshold
	Samples int
	// Inflation is how many samples are worth one independent sample; default 1.
	Inflation float64
}

// Posterior is the distribution of pf.
type Posterior struct {
	distributions.Beta
	Levels []distributions.Beta // of the conditional probabilities
}

// CoV returns the standard deviation over the mean.
func (p Posterior) CoV() float64 {
	mean, sd := p.Moments()
	return sd / mean
}

// CredibleInterval returns the central interval that holds the given
// probability, such as 0.95. Its ends are NaN unless that is between 0 and 1.
func (p Posterior) CredibleInterval(probability float64) pfail.Interval {
	return central(p.Beta, probability)
}

func central(d distributions.Distribution, probability float64) pfail.Interval {
	if !(probability > 0 && probability < 1) {
		return interval.None()
	}
	tail := (1 - probability) / 2
	return pfail.Interval{Low: d.Quantile(tail), High: d.InverseSurvival(tail)}
}

// FromCounts returns the posterior after the given levels.
func FromCounts(levels ...Level) (Posterior, error) {
	if len(levels) == 0 {
		return Posterior{}, invalid.Input("levels", errors.New("there are none"))
	}
	var p Posterior
	// Subtracting moments would cancel, so the relative variance is built directly.
	logMean, logSecond := 0.0, 0.0
	for i, level := range levels {
		inflation := cmp.Or(level.Inflation, 1)
		if level.Samples < 1 || level.Count < 0 || level.Count > level.Samples || !(inflation >= 1) || math.IsInf(inflation, 1) {
			return Posterior{}, invalid.Input(fmt.Sprintf("level %d", i+1), fmt.Errorf(
				"needs 0 <= Count <= Samples and a finite Inflation of at least 1, not %d of %d and %g", level.Count, level.Samples, inflation))
		}
		a, b := float64(level.Count)/inflation+1, float64(level.Samples-level.Count)/inflation+1
		p.Levels = append(p.Levels, distributions.Beta{Alpha: a, Beta: b, Max: 1})
		logMean -= math.Log1p(b / a)
		logSecond += math.Log1p(b / (a * (a + b + 1)))
	}
	alpha := -math.Expm1(logMean+logSecond) / math.Expm1(logSecond)
	p.Beta = distributions.Beta{Alpha: alpha, Beta: alpha * math.Expm1(-logMean), Max: 1}
	if err := p.Validate(); err != nil {
		return Posterior{}, invalid.Input("levels", fmt.Errorf("their product is beyond float64: %w", err))
	}
	return p, nil
}

// Settings control [FromSubset]. The zero value gives the defaults.
type Settings struct {
	// AsPublished takes all samples to be independent.
	AsPublished bool
}

// FromSubset returns the posterior after a subset simulation. If that found no
// failure, the posterior only bounds pf, and rests on the prior.
func FromSubset(result subset.Result, settings Settings) (Posterior, error) {
	// Correlation between chains and between levels is shared among the levels
	// that have chains, in proportion to their variance.
	between := 1.0
	if len(result.Levels) > 1 && result.CoV > result.AuBeckCoV {
		first := result.Levels[0]
		independent := (1 - first.Probability) / float64(first.Count)
		if chained := result.AuBeckCoV*result.AuBeckCoV - independent; chained > 1e-12 {
			between = (result.CoV*result.CoV - independent) / chained
		}
	}
	levels := make([]Level, len(result.Levels))
	for i, level := range result.Levels {
		levels[i] = Level{Count: level.Count, Samples: len(level.G)}
		switch {
		case settings.AsPublished || i == 0:
		case level.Count == 0: // shows no correlation, so each chain is one trial
			levels[i].Inflation = float64(len(level.G)) / float64(level.Chains)
		default:
			levels[i].Inflation = max(1, (1+level.Gamma)*between)
		}
	}
	return FromCounts(levels...)
}
