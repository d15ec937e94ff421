package isus

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/adaptive"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/subset"
)

// estimator turns the weights of its points into a candidate's probability.
type estimator interface {
	points() *sample
	// failures returns points whose weights sum to pf.
	failures() *sample
	// failureCoV returns the sampling error of such a sum.
	failureCoV(weights []float64) float64
	// units returns the number of independent parts of the sample.
	units() int
	// estimate also writes each unit's part in the error of log pf to influence.
	// The candidate's CoV holds only what that leaves out.
	estimate(weights, influence []float64) Candidate
	interval(p, cov float64) pfail.Interval
}

// run is all that the model calls have bought.
type run struct {
	mixture      *mixture
	simulation   subset.Result
	notes        []string
	searched     bool
	targetCoV    float64        // of the mean pf; 0 if there is none
	surrogateCoV float64        // the error that all candidates share
	base         pfail.Estimate // for the mixture itself
	estimator    estimator      // nil if nothing failed

	// These serve only while the run goes on.
	reviewed *weighed // the last sample that was weighed
	probes   []probed
}

// weighed is what the weights of a sample come to.
type weighed struct {
	sampler     *weighted.Sampler
	size        int
	candidates  []Candidate
	meanError   float64     // the standard error of the candidates' mean
	predictive  *predictive // nil unless an input is FromData
	bound       *bound      // likewise
	tinyAreTrue bool        // as in Result
}

// take makes the outcome the run's own, and returns the result for its candidates.
func (r *run) take(ctx context.Context, o adaptive.Outcome) (Result, error) {
	r.simulation, r.base, r.notes, r.searched = o.Simulation, o.Estimate, o.Notes, o.Searched
	switch last := r.reviewed; {
	case math.IsNaN(o.Probability):
		r.estimator = nil
		return r.result(r.mixture.source, nil), nil
	case o.Sampler == nil:
		r.estimator = newLevelEstimator(o.Simulation)
	case last != nil && last.sampler == o.Sampler && last.size == o.Sampler.Size():
		last.tinyAreTrue = r.probesAllowTiny(o.Sampler)
		return r.result(r.mixture.source, last), nil
	default:
		r.estimator = newRefinedEstimator(o.Sampler)
	}
	w, err := r.weigh(ctx, r.mixture.source, r.mixture.populations)
	if err != nil {
		return Result{}, err
	}
	if w.predictive != nil { // a larger sample will need lattices as fine
		r.mixture.populations = w.predictive.populations
	}
	if r.reviewed = w; o.Sampler != nil {
		w.sampler, w.size, w.tinyAreTrue = o.Sampler, o.Sampler.Size(), r.probesAllowTiny(o.Sampler)
	}
	return r.result(r.mixture.source, w), nil
}

// weigh takes the problem's populations, or nil if they are still to be drawn.
func (r *run) weigh(ctx context.Context, problem checked, populations []*population) (*weighed, error) {
	candidates, influence, err := estimateAll(ctx, r.estimator, newWeigher(r.mixture, r.estimator.points(), problem), problem.count)
	if err != nil {
		return nil, err
	}
	for j := range candidates {
		candidates[j].CoV = math.Hypot(candidates[j].CoV, r.surrogateCoV)
	}
	w := &weighed{candidates: candidates, meanError: floats.Norm(influence, 2) / float64(len(candidates))}
	if !problem.hasPosterior() {
		return w, nil
	}
	if w.predictive, err = r.findPredictive(ctx, problem, populations); err != nil {
		return nil, err
	}
	w.bound, err = r.findBound(ctx, problem, w.predictive)
	return w, err
}

// result takes a nil w if nothing failed.
func (r *run) result(problem checked, w *weighed) Result {
	result := Result{Estimate: r.base, Simulation: r.simulation, Notes: r.notes, Searched: r.searched, run: r, problem: problem}
	if result.Warnings = slices.Clone(r.base.Warnings); w == nil {
		return result
	}
	result.tinyAreTrue = w.tinyAreTrue
	mean := result.rank(w.candidates) / float64(len(w.candidates))
	if result.Probability, result.CoV = mean, max(w.meanError/mean, r.base.CoV); w.predictive != nil {
		result.takePredictive(w.predictive)
	}
	result.Sources = describeSources(problem, w.predictive)
	if result.conclude(); w.bound != nil {
		result.takeBound(w.bound)
		result.warnOfUnlikelyFamilies()
	}
	return result
}

func (r *run) findPredictive(ctx context.Context, problem checked, populations []*population) (p *predictive, err error) {
	if populations == nil {
		if populations, err = newPopulations(ctx, problem, func(i int) bool { return !r.mixture.cancels(i, problem) }); err != nil {
			return nil, err
		}
	}
	// The lattices cost no model calls, so they should add little to the error.
	goal := 0.02
	if len(problem.pairs) > 0 { // their draws are random, and each is dearer
		goal = 0.05
	}
	if r.targetCoV > 0 {
		goal = min(goal, r.targetCoV/3)
	}
	if p, err = findPredictive(ctx, newWeigher(r.mixture, r.estimator.failures(), problem), populations, goal); err != nil {
		return nil, err
	}
	if !(vector.Sum(p.weights) < math.MaxFloat64) {
		return nil, invalid.Input("Inputs", errors.New("a density of the posterior is NaN or infinite at a sample"))
	}
	return p, nil
}
