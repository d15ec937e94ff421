package inference

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
)

// Ranking tells how well each family explains the data.
type Ranking struct {
	N        int   // the number of values, by their counts and with the censored ones
	Censored int   // how many of them are censored, or known only by class
	Fits     []Fit // most probable first
	Excluded []Exclusion
	Warnings []string
}

// Fit is a family at the maximum of its likelihood or, given a NormalGamma, of its posterior.
type Fit struct {
	Family        Family
	Params        []float64                  // for value - Shift
	Distribution  distributions.Distribution // shifted, not truncated
	LogLikelihood float64
	AICc          float64    // NaN where the values are too few for it, and given a NormalGamma
	LogEvidence   float64    // NaN unless the criterion is Evidence
	Probability   float64    // among the fits, by the criterion
	Posterior     *Posterior // nil from Rank, and where Probability is below 1e-6
}

// Exclusion names a family that the data rule out.
type Exclusion struct {
	Family string
	Reason string
	Index  int // in Data.Values, of the value that rules it out; or else -1
}

// Rank fits each family by maximum likelihood and weighs them by the criterion.
// Seed, Draws and Candidates do not affect it, and Prior only under Evidence.
func Rank(ctx context.Context, data Data, settings Settings) (Ranking, error) {
	a, err := analyze(ctx, data, settings)
	if err != nil {
		return Ranking{}, err
	}
	return a.Ranking, nil
}

// analysis is a ranking with what is needed to go on to the posteriors.
type analysis struct {
	Ranking
	settings Settings
	sample   *sample
	models   map[string]*model
	peakless map[string]float64 // the AICc that families with no maximum approach

	defaultFamilies bool // the settings listed none
	heavyTails      []contender
}

func analyze(ctx context.Context, data Data, settings Settings) (*analysis, error) {
	defaultFamilies := len(settings.Families) == 0 && settings.NormalGamma == nil
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	s, err := newSample(data, settings)
	if err != nil {
		return nil, err
	}
	a := &analysis{
		Ranking:  Ranking{N: s.n, Censored: s.n - int(s.exact.count)},
		settings: settings, defaultFamilies: defaultFamilies, sample: s, models: map[string]*model{}, peakless: map[string]float64{},
	}
	if err := a.fitAll(ctx); err != nil {
		return nil, err
	}
	if len(a.Fits) == 0 {
		return nil, invalid.Input("Data", errors.New("no family is left: "+strings.Join(exclusionWarnings(a.Excluded), "; ")))
	}
	loss := func(f Fit) float64 { return f.AICc / 2 }
	if math.IsNaN(a.Fits[0].AICc) { // all the fits then have the same number of parameters
		loss = func(f Fit) float64 { return -f.LogLikelihood }
	}
	if settings.Criterion == Evidence {
		if err := a.findEvidence(ctx); err != nil {
			return nil, err
		}
		loss = func(f Fit) float64 { return -f.LogEvidence }
	}
	weigh(a.Fits, loss)
	if err := a.fitHeavyTails(ctx); err != nil {
		return nil, err
	}
	if a.Warnings, err = a.conflictWarnings(ctx, data); err != nil {
		return nil, err
	}
	return a, guarded(func() { a.Warnings = append(a.Warnings, a.rankingWarnings()...) })
}

func (a *analysis) fitAll(ctx context.Context) error {
	families := a.settings.Families
	fits := make([]Fit, len(families))
	models := make([]*model, len(families))
	reasons := make([]*ruledOut, len(families))
	peakless := make([]*noPeak, len(families))
	err := parallel.Blocks(ctx, len(families), 1, func(_, i, _ int) (err error) {
		if needed := a.settings.valuesNeeded(families[i]); a.N < needed {
			err = &ruledOut{-1, fmt.Sprintf("needs at least %d values", needed)}
		} else if models[i], err = fitFamily(ctx, families[i], a.sample); err == nil {
			if a.N < valuesForAICc(2) && families[i].isBuiltIn() {
				models[i].widen()
			}
			fits[i], err = describe(families[i], models[i], a.sample)
		}
		if errors.As(err, &peakless[i]) {
			reasons[i] = peakless[i].ruledOut
			return nil
		}
		if errors.As(err, &reasons[i]) {
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, family := range families {
		if peakless[i] != nil {
			a.peakless[family.Name] = a.sample.aicc(family, peakless[i].highest)
		}
		if reason := reasons[i]; reason != nil {
			a.Excluded = append(a.Excluded, Exclusion{Family: family.Name, Reason: reason.reason, Index: reason.index})
		} else {
			a.Fits, a.models[family.Name] = append(a.Fits, fits[i]), models[i]
		}
	}
	return nil
}

func fitFamily(ctx context.Context, family Family, s *sample) (*model, error) {
	switch {
	case family.isBuiltIn() && family.tail != nil && !s.knowsSpread():
		return fitShaped(ctx, family.tail, s)
	case s.censored != nil:
		return fitCensored(ctx, family, s)
	case family.isBuiltIn():
		return family.fit(s)
	}
	return fitBySearch(ctx, family, s)
}

func describe(family Family, m *model, s *sample) (Fit, error) {
	best := m.best()
	member := shifted(family.New(best.params), s.shift)
	if !isFinite(best.logLikelihood) || member.Validate() != nil {
		return Fit{}, &ruledOut{-1, beyondRange}
	}
	return Fit{
		Family: family, Params: best.params, Distribution: member,
		LogLikelihood: best.logLikelihood, AICc: s.aicc(family, best.logLikelihood), LogEvidence: math.NaN(),
	}, nil
}

func (s *sample) aicc(family Family, maximum float64) float64 {
	free := len(family.Params)
	if s.knowsSpread() {
		free--
	}
	if s.n < valuesForAICc(free) || s.prior != nil {
		return math.NaN()
	}
	k := float64(free)
	return -2*maximum + 2*k + 2*k*(k+1)/(float64(s.n)-k-1)
}

// weigh sorts the fits and makes their probabilities proportional to exp(-loss).
func weigh(fits []Fit, loss func(Fit) float64) {
	slices.SortStableFunc(fits, func(a, b Fit) int { return cmp.Compare(loss(a), loss(b)) })
	total := 0.0
	for i := range fits {
		fits[i].Probability = math.Exp(loss(fits[0]) - loss(fits[i]))
		total += fits[i].Probability
	}
	for i := range fits {
		fits[i].Probability /= total
	}
}

func shifted(d distributions.Distribution, by float64) distributions.Distribution {
	if by == 0 {
		return d
	}
	return distributions.Shifted{Base: d, By: by}
}

// guarded turns a panic in a user's family into an error.
func guarded(do func()) (err error) {
	defer parallel.Recover(&err)
	do()
	return nil
}
