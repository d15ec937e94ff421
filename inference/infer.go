package inference

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Result is what the data say about a variable.
type Result struct {
	Ranking
	// Candidates are equally probable distributions of the variable, shifted
	// and truncated. They are independent draws, and the first m are the same
	// however many are asked for.
	Candidates []distributions.Distribution
	// Origins tell, for each candidate, its family and parameters.
	Origins []Origin

	handle
	question *question
}

// Origin is the family and parameters that a candidate was drawn with.
type Origin struct {
	Family string
	Params []float64 // for value - Shift, before truncation
}

// plausible is the least probability for which a family's posterior is sampled.
const plausible = 1e-6

// Infer ranks the families, samples the posterior of each plausible one, and
// draws candidates: a family by its probability, then parameters from its posterior.
func Infer(ctx context.Context, data Data, settings Settings) (Result, error) {
	a, err := analyze(ctx, data, settings)
	if err != nil {
		return Result{}, err
	}
	seed, err := fingerprint(data, settings)
	if err != nil {
		return Result{}, err
	}
	fits := a.Fits
	for fits[len(fits)-1].Probability < plausible {
		fits = fits[:len(fits)-1]
	}
	progress.Report(ctx, "posteriors", 0, len(fits))
	whole := &posterior.Posterior{Population: seed, Families: make([]posterior.Family, len(fits))}
	err = parallel.Blocks(ctx, len(fits), 1, func(_, i, _ int) error {
		family := fits[i].Family
		t, own := newTarget(family, a.models[family.Name], settings.Prior), random.Derive(seed, family.Name, 0)
		p, err := samplePosterior(ctx, t, a.settings.Draws, own)
		if err != nil {
			return err
		}
		fits[i].Posterior = p.Posterior
		whole.Families[i] = posterior.Family{Name: family.Name, Probability: fits[i].Probability, Lattice: newLattice(t, p, a.settings, own).nodes}
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	progress.Report(ctx, "posteriors", len(fits), len(fits))
	a.Warnings = append(a.Warnings, convergenceWarnings(fits)...)
	if whole.Plausible, err = a.alternatives(ctx, seed); err != nil {
		return Result{}, err
	}
	result, err := a.drawCandidates(ctx, fits, seed)
	if err != nil {
		return Result{}, err
	}
	whole.Origins = familiesOf(result.Origins)
	result.handle = posterior.NewHandle(whole)
	result.question = &question{data.clone(), a.settings, a.defaultFamilies}
	err = guarded(func() { result.Warnings = append(result.Warnings, a.surpriseWarnings(result.Candidates)...) })
	return result, err
}

func familiesOf(origins []Origin) []string {
	names := make([]string, len(origins))
	for j, origin := range origins {
		names[j] = origin.Family
	}
	return names
}

func (a *analysis) drawCandidates(ctx context.Context, fits []Fit, seed uint64) (Result, error) {
	// By name, since rounding could swap two fits that are equally probable.
	fits = slices.SortedFunc(slices.Values(fits), func(a, b Fit) int { return strings.Compare(a.Family.Name, b.Family.Name) })
	n := a.settings.Candidates
	result := Result{Ranking: a.Ranking, Candidates: make([]distributions.Distribution, n), Origins: make([]Origin, n)}
	cuts := make([]float64, n)
	err := parallel.Blocks(ctx, n, 256, func(_, start, end int) (err error) {
		for i := start; i < end; i++ {
			stream := random.New(seed, "candidate", i)
			fit := pick(fits, stream)
			params := mat.Row(nil, stream.Index(a.settings.Draws), fit.Posterior.Draws)
			result.Origins[i] = Origin{Family: fit.Family.Name, Params: params}
			if result.Candidates[i], cuts[i], err = a.settings.candidate(fit.Family.New(params)); err != nil {
				return invalid.Input("Data", fmt.Errorf(
					"they leave %s so uncertain that the candidate %v cannot be used; give it a prior or leave it out: %w",
					fit.Family.Name, params, err))
			}
		}
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	if cut := floats.SumCompensated(cuts) / float64(n); cut > notableCut && !a.settings.Screened {
		result.Warnings = append(result.Warnings, cutWarning(cut))
	}
	return result, nil
}

func pick(fits []Fit, stream *random.Stream) *Fit {
	for { // the probabilities of the plausible fits sum to a little under 1
		u := stream.Uniform()
		for i := range fits {
			if u -= fits[i].Probability; u < 0 {
				return &fits[i]
			}
		}
	}
}

// candidate shifts and truncates member, and returns the probability cut off.
func (s Settings) candidate(member distributions.Distribution) (distributions.Distribution, float64, error) {
	member = shifted(member, s.Shift)
	if err := member.Validate(); err != nil {
		return nil, 0, err
	}
	low, high := s.bounds()
	if first, last := member.Support(); low <= first && high >= last {
		return member, 0, nil
	}
	truncated, err := distributions.Truncate(member, low, high)
	if err != nil {
		return nil, 0, err
	}
	return truncated, 1 - truncated.Mass(), nil
}
