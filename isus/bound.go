package isus

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Bound is the safe bound: a 95% upper bound on pf that holds whichever of the plausible
// families is the true one. The band averages over the families, so light tails can
// outvote a true heavy one; the bound takes the worst family for each data set.
//
// It ranges over the families that were listed for inference.Infer. If none were, it
// ranges over the defaults without levy, and with gev and student_t. It allows for
// sampling error, and is never below Quantile(0.95). The page docs/bands.md tells how
// often it holds, and what it cannot allow for.
type Bound struct {
	// Probability is NaN, with a warning, if the samples cannot give it.
	Probability float64
	// Families has, by input, the family that sets it; "" for one that is not FromData.
	Families []string
}

const confidence = 0.95

// bound is the 95% point of pf under the worst families.
type bound struct {
	choices []*choice
	level   float64   // of the point: below 95% if a chosen family is in doubt
	draws   Result    // ranks the pf of each draw from those families
	weights []float64 // of the failure samples, for the draws around that point
	// meanResolved says that the draws' mean pf rests on enough samples.
	meanResolved bool
}

func (r *run) findBound(ctx context.Context, problem checked, p *predictive) (*bound, error) {
	// The 95% point of so many draws varies by under 0.1 decades between seeds.
	const draws = 2000
	progress.Report(ctx, "safe bound", 0, 0)
	b := &bound{choices: newChoices(problem)}
	if err := chooseWorst(ctx, r.thinned(problem, p.weights), b.choices); err != nil {
		return nil, err
	}
	tail := 1 - confidence
	for _, c := range b.choices {
		tail *= c.options[c.chosen].doubt
	}
	b.level = 1 - min(tail, 0.5)
	worst := chosenProblem(problem, b.choices, draws)
	w := newWeigher(r.mixture, r.estimator.failures(), worst)
	candidates, _, err := estimateAll(progress.With(ctx, nil), sumOfFailures{r.estimator}, w, draws)
	if err != nil {
		return nil, err
	}
	for j := range candidates {
		candidates[j].CoV = math.Hypot(candidates[j].CoV, r.surrogateCoV)
	}
	b.draws.Probability = b.draws.rank(candidates) / draws
	const window = 0.01
	one, low, high := make([]float64, len(w.offset)), b.draws.Quantile(b.level-window), b.draws.Quantile(b.level+window)
	b.weights = make([]float64, len(w.offset))
	mean := make([]float64, len(w.offset))
	for j, c := range candidates {
		if c.Probability >= low && c.Probability > 0 {
			w.weigh(one, j)
			if vector.Add(mean, mean, one); c.Probability <= high {
				vector.Add(b.weights, b.weights, one)
			}
		}
	}
	b.meanResolved = weighted.EffectiveSize(mean, vector.Sum(mean)) >= resolvedSize
	return b, nil
}

// sumOfFailures estimates from the failure samples alone. For levels that is as accurate
// as their product, and several times as quick.
type sumOfFailures struct{ estimator }

func (e sumOfFailures) units() int { return 0 }

func (e sumOfFailures) estimate(weights, _ []float64) Candidate {
	total := vector.Sum(weights)
	if !(total > 1e-280 && total < math.MaxFloat64) {
		return Candidate{Probability: total}
	}
	return Candidate{Probability: min(total, 1), CoV: e.failureCoV(weights), EffectiveSize: weighted.EffectiveSize(weights, total)}
}

// rough reports whether better samples would make the bound more precise.
func (b *bound) rough() bool { return b != nil && !b.draws.precise(b.level) }

// probability returns the 95% point of the draws, each blurred by its sampling error.
// That error is largely common to them, so the point is also raised by one standard error.
func (b *bound) probability() (pf float64, resolved bool) {
	if !b.draws.mostNear(b.level, Candidate.Resolved) {
		return math.NaN(), false
	}
	// Draws far below the point cannot reach it.
	upper := b.draws.ranked[len(b.draws.ranked)/4:]
	exceeding := func(logPF float64) (sum float64) {
		for _, c := range upper {
			if c.Probability > 0 {
				sum += special.NormalCDF((math.Log(c.Probability) - logPF) / max(c.CoV, 1e-9))
			}
		}
		return sum / float64(len(b.draws.ranked))
	}
	const reach, halvings = 3, 12
	low := math.Log(b.draws.Quantile(b.level))
	high := low + reach
	for range halvings {
		if middle := (low + high) / 2; exceeding(middle) > 1-b.level {
			low = middle
		} else {
			high = middle
		}
	}
	const neighbors = 10
	for _, c := range b.draws.ranked[b.draws.position(b.level)-neighbors:][:2*neighbors] {
		if c.Probability > 0 {
			high += c.CoV / (2 * neighbors)
		}
	}
	return min(math.Exp(high), 1), true
}

func (r *Result) takeBound(b *bound) {
	if math.IsNaN(r.Probability) {
		return
	}
	pf, resolved := b.probability()
	r.bound, r.Bound = b, &Bound{Probability: pf, Families: make([]string, len(r.problem.Inputs))}
	for _, c := range b.choices {
		for k, i := range c.inputs {
			r.Bound.Families[i] = c.options[c.chosen].members[k].Name
		}
		r.describeOptions(c, pf)
	}
	switch {
	case resolved:
	case b.meanResolved || b.draws.Probability < negligible && r.tinyAreTrue:
		// By Markov's inequality, no 95% point is above twenty times the mean.
		r.Bound.Probability = min(max(b.draws.Probability/(1-confidence), negligible), 1)
		r.Notes = append(slices.Clip(r.Notes), "Too few samples lie where the bound is set, so it was taken from the mean pf of the worst families, which errs on the high side.")
	default:
		r.Warnings = append(r.Warnings, "there is no safe bound, as too few failure samples lie where the worst families fail; spend more model calls")
	}
	for _, c := range b.choices {
		if o := c.options[c.chosen]; o.sound != nil && !o.sound(len(b.draws.ranked)) {
			r.Bound.Probability = math.NaN()
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"there is no safe bound, as the joint posterior of %s under %s could not be sampled; list the families that apply", r.problem.names(c.inputs), o.name))
		}
	}
	// A family that the bound leaves out can still set the top of the band.
	const clearly = 1.5
	if top := r.Quantile(confidence); top > clearly*r.Bound.Probability {
		j := slices.IndexFunc(r.Candidates, func(c Candidate) bool { return c.Probability == top })
		for i, whole := range r.problem.posteriors {
			if whole != nil {
				r.Bound.Families[i] = whole.Origins[j]
			}
		}
	}
	r.Bound.Probability = max(r.Bound.Probability, r.Quantile(confidence))
}

// describeOptions adds the rough figures of each family to its source. They share their
// samples, so the precise figure of the chosen one corrects them all.
func (r *Result) describeOptions(c *choice, precise float64) {
	source := &r.Sources[slices.IndexFunc(r.Sources, func(s Source) bool { return s.Inputs[0] == c.inputs[0] })]
	factor := precise / c.options[c.chosen].score
	if !(factor > 0 && factor < math.MaxFloat64) {
		factor = 1
	}
	for _, o := range c.options {
		f := slices.IndexFunc(source.Families, func(f Family) bool { return f.Name == o.name })
		if f < 0 {
			f, source.Families = len(source.Families), append(source.Families, Family{Name: o.name})
		}
		source.Families[f].Median, source.Families[f].Bound = o.median, min(factor*o.high, 1)
	}
}

// checkBoundIsCovered withdraws the bound if a plausible family of input i has tails
// that the run did not sample, as when the run was made with other families.
func (r *Result) checkBoundIsCovered(ctx context.Context, i int, reach float64) error {
	const draws, mostStrays = 200, 10
	if r.Bound == nil || r.problem.posteriors[i] == nil || math.IsNaN(r.Bound.Probability) {
		return nil
	}
	for _, family := range r.problem.posteriors[i].Plausible {
		strays, err := r.run.mixture.strays(ctx, i, family.Draws(draws), reach)
		if err != nil {
			return err
		}
		if strays > mostStrays {
			r.Bound.Probability = math.NaN()
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"there is no safe bound, as the samples do not cover the family %s of %s; run the analysis again", family.Name, r.problem.name(i)))
			return nil
		}
	}
	return nil
}
