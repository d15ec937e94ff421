package inference

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

// contender is a family that the safe bound may have to allow for.
type contender struct {
	family Family
	model  *model
	ranked bool    // it is among the Fits
	doubt  float64 // as in posterior.Alternative
}

// loss is half its AICc, without the part of the small-sample correction that is due to
// a shape. That part would rule the heavy tails out just where the data say least.
func (c contender) loss(n int) float64 {
	k := float64(len(c.model.reach))
	if n < valuesForAICc(1) { // only families of one free parameter take so few values
		return -c.model.maximum
	}
	plain := min(k, 2)
	return -c.model.best().logLikelihood + k + plain*(plain+1)/max(1, float64(n)-plain-1)
}

// fitHeavyTails fits the families with a shape that are not among the Fits: gev and
// student_t, and any that was listed but has no regular maximum.
func (a *analysis) fitHeavyTails(ctx context.Context) error {
	if a.sample.informed() { // they could not honor a known spread or a prior
		return nil
	}
	families := slices.DeleteFunc(named("gev", "student_t", "generalized_pareto"), func(f Family) bool {
		return a.models[f.Name] != nil || f.Name == "generalized_pareto" && !a.lists(f.Name)
	})
	found := make([]contender, len(families))
	err := parallel.Blocks(ctx, len(families), 1, func(_, i, _ int) error {
		m, err := fitFamily(ctx, families[i], a.sample)
		if _, irregular := errors.AsType[*ruledOut](err); irregular {
			m, err = fitAtPosteriorMode(ctx, families[i], a.sample)
		}
		if _, impossible := errors.AsType[*ruledOut](err); impossible {
			return nil
		}
		found[i] = contender{family: families[i], model: m}
		return err
	})
	a.heavyTails = slices.DeleteFunc(found, func(c contender) bool { return c.model == nil })
	return err
}

func (a *analysis) lists(name string) bool {
	return slices.ContainsFunc(a.settings.Families, func(f Family) bool { return f.Name == name && f.isBuiltIn() })
}

// plausibleFamilies returns those that the safe bound ranges over, the likeliest first.
func (a *analysis) plausibleFamilies() (all []contender) {
	// With this share of the best family's weight, the true one was left out for at most
	// a few data sets in a hundred; see docs/bands.md.
	// One that falls short of it by up to mostDoubt still counts, with a lower point.
	const leastOdds, mostDoubt = 0.03, 10
	for _, fit := range a.Fits {
		// Levy has no mean, and would decide every bound from a few values.
		if fit.Family.Name != "levy" || !a.defaultFamilies {
			all = append(all, contender{family: fit.Family, model: a.models[fit.Family.Name], ranked: true})
		}
	}
	for _, c := range a.heavyTails {
		if a.defaultFamilies || a.lists(c.family.Name) {
			all = append(all, c)
		}
	}
	if len(all) == 0 {
		all = []contender{{family: a.Fits[0].Family, model: a.models[a.Fits[0].Family.Name], ranked: true}}
	}
	slices.SortStableFunc(all, func(x, y contender) int { return cmp.Compare(x.loss(a.N), y.loss(a.N)) })
	// The odds are against the best ranked family. On tied values one with a shape can win
	// by a narrow peak, and must not push out all the others.
	worst := all[max(0, slices.IndexFunc(all, func(c contender) bool { return c.ranked }))].loss(a.N) - math.Log(leastOdds)
	for i, c := range all {
		all[i].doubt = max(1, math.Exp(c.loss(a.N)-worst))
	}
	return slices.DeleteFunc(all, func(c contender) bool { return c.doubt > mostDoubt })
}

// alternatives samples the plausible families that have no posterior yet.
func (a *analysis) alternatives(ctx context.Context, seed uint64) ([]posterior.Alternative, error) {
	const enough = 2000
	contenders := a.plausibleFamilies()
	alternatives, warnings := make([]posterior.Alternative, len(contenders)), make([][]string, len(contenders))
	err := parallel.Blocks(ctx, len(contenders), 1, func(_, i, _ int) error {
		c := contenders[i]
		fit := Fit{Family: c.family}
		if c.ranked {
			fit = a.Fits[slices.IndexFunc(a.Fits, func(f Fit) bool { return f.Family.Name == c.family.Name })]
		}
		if fit.Posterior == nil {
			p, err := samplePosterior(ctx, newTarget(c.family, c.model, a.settings.Prior), min(a.settings.Draws, enough), random.Derive(seed, c.family.Name, 0))
			if err != nil {
				return err
			}
			if fit.Posterior = p.Posterior; !p.converged() {
				warnings[i] = []string{fmt.Sprintf("the posterior of %s did not converge (R-hat %.3f): distrust the safe bound", c.family.Name, p.RHat)}
			}
		}
		alternatives[i] = posterior.Alternative{Name: c.family.Name, Doubt: c.doubt, Draws: a.settings.members(fit)}
		return nil
	})
	a.Warnings = append(a.Warnings, slices.Concat(warnings...)...)
	return alternatives, err
}

// members returns a function that gives, and remembers, the first so many of a fit's draws
// as distributions. They are taken far apart, as a chain repeats its state.
func (s Settings) members(fit Fit) func(n int) []distributions.Distribution {
	const stride = 1009 // a prime, so that every draw comes once before any comes twice
	var mutex sync.Mutex
	var known []distributions.Distribution
	draws, next := fit.Posterior.Draws, 0
	rows, _ := draws.Dims()
	return func(n int) []distributions.Distribution {
		mutex.Lock()
		defer mutex.Unlock()
		for ; len(known) < n && (len(known) > 0 || next < rows); next++ {
			// A draw that leaves no probability between the bounds is no member.
			if d, _, err := s.candidate(fit.Family.New(draws.RawRowView(next * stride % rows))); err == nil {
				known = append(known, d)
			}
		}
		return slices.Clip(known[:min(n, len(known))])
	}
}

// heavierTailWarnings names a family with a heavier tail that fits clearly better than
// any that is ranked.
func (a *analysis) heavierTailWarnings() []string {
	// If a ranked family is the true one, chance gives this in about one data set in 500.
	const clearly = 6
	best := slices.MinFunc(a.Fits, func(x, y Fit) int { return cmp.Compare(x.AICc, y.AICc) }).AICc
	name, gain := "", float64(clearly)
	for _, c := range a.heavyTails {
		lighter := c.family.Name != "student_t" && c.model.best().params[len(c.family.Params)-1] <= 0
		if by := best - a.sample.aicc(c.family, c.model.maximum); by > gain && !lighter {
			name, gain = c.family.Name, by
		}
	}
	if name == "" {
		return nil
	}
	consequence := "so the predictive pf, the band and the safe bound may all be far too low"
	if a.defaultFamilies || a.lists(name) {
		consequence = "so the predictive pf and the band may be far too low, and only the safe bound allows for it"
	}
	return []string{fmt.Sprintf("%s, which has a heavier tail, fits clearly better than any family in use (by %.0f in AICc), %s; "+
		"look for an outlier, or list %s among the families", name, gain, consequence, name)}
}

// surpriseWarnings names an extreme value that the candidates make all but impossible,
// though they were fitted to it.
func (a *analysis) surpriseWarnings(candidates []distributions.Distribution) (warnings []string) {
	const chance, enough = 0.005, 500
	candidates = candidates[:min(len(candidates), enough)]
	for side, x := range []float64{a.sample.lowest + a.sample.shift, a.sample.highest + a.sample.shift} {
		tail := 0.0
		for _, d := range candidates {
			tail += [2]func(float64) float64{d.CDF, d.Survival}[side](x) / float64(len(candidates))
		}
		low, high := a.settings.bounds()
		if atBound := x <= max(low, a.sample.shift) && tail == 0 || x >= high; tail*float64(a.N) < chance && !atBound && len(candidates) >= enough/5 {
			warnings = append(warnings, fmt.Sprintf(
				"the value %.12g was recorded, yet the candidates, mostly %s, give one so %s a probability of only %.1e; "+
					"their tail is too light, or the value is an error", x, a.Fits[0].Family.Name, [2]string{"low", "high"}[side], tail))
		}
	}
	return warnings
}
