package isus

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/isus/internal/table"
	"github.com/pfail/pfail/subset"
)

var errDamaged = errors.New("its parts do not fit together, so it was damaged or edited")

// UnmarshalJSON reads what MarshalJSON wrote. Its errors match pfail.ErrInvalid.
func (r *Result) UnmarshalJSON(document []byte) error {
	var saved savedResult
	err := savedHeader.Check(document)
	if err == nil {
		err = json.Unmarshal(document, &saved)
	}
	var result Result
	if err == nil {
		result, err = saved.restore()
	}
	if err != nil {
		return invalid.Input("saved result", err)
	}
	*r = result
	return nil
}

// GobDecode reads what GobEncode wrote.
func (r *Result) GobDecode(document []byte) error { return r.UnmarshalJSON(document) }

func (s savedEstimate) restore() pfail.Estimate {
	return pfail.Estimate{
		Status: s.Status, Probability: float64(s.PF), CoV: float64(s.CoV), Calls: s.Calls, Warnings: s.Warnings,
		Interval: pfail.Interval{Low: float64(s.Interval[0]), High: float64(s.Interval[1])},
	}
}

func (s savedSimulation) restore() subset.Result {
	r := subset.Result{Estimate: s.savedEstimate.restore(), AuBeckCoV: float64(s.AuBeckCoV)}
	for _, l := range s.Levels {
		r.Levels = append(r.Levels, subset.Level{
			Threshold: float64(l.Threshold), Count: l.Count, Probability: float64(l.Probability),
			Chains: l.Chains, Acceptance: float64(l.Acceptance), Gamma: float64(l.Gamma),
		})
	}
	return r
}

func (s savedResult) restore() (r Result, err error) {
	r = Result{Estimate: s.savedEstimate.restore(), Notes: s.Notes, Searched: s.Searched, Simulation: s.Simulation.restore()}
	var candidates []Candidate
	for _, c := range s.Candidates {
		candidates = append(candidates, Candidate{float64(c.PF), float64(c.CoV), float64(c.ESS), c.Conditional})
	}
	r.rank(candidates)
	for _, saved := range s.Sources {
		source := Source{Inputs: saved.Inputs}
		for _, f := range saved.Families {
			source.Families = append(source.Families, Family{Name: f.Name, Weight: float64(f.Weight), Share: float64(f.Share)})
		}
		r.Sources = append(r.Sources, source)
	}
	if s.Run == nil {
		return r, nil
	}
	r.tinyAreTrue = s.Run.TinyAreTrue
	r.run = &run{
		simulation: r.Simulation, notes: r.Notes, searched: r.Searched,
		base: s.Run.Base.restore(), targetCoV: float64(s.Run.TargetCoV), surrogateCoV: float64(s.Run.SurrogateCoV),
	}
	if r.run.mixture, r.problem, err = s.Run.restoreInputs(); err != nil {
		return r, err
	}
	if s.Run.Sample != nil {
		if r.run.estimator, err = s.Run.Sample.restore(len(s.Run.Inputs)); err != nil {
			return r, err
		}
	}
	if len(s.Run.Predictive) > 0 {
		r.predictive = &predictive{weights: s.Run.Predictive}
	}
	return r, r.checkRestored()
}

func (r Result) checkRestored() error {
	if r.run.estimator == nil {
		if len(r.Candidates) > 0 || !math.IsNaN(r.Probability) {
			return errDamaged
		}
		return nil
	}
	if p := r.predictive; p != nil && (len(p.weights) != len(r.run.estimator.failures().logFactor) || slices.Min(p.weights) < 0 || !(vector.Sum(p.weights) < math.MaxFloat64)) {
		return errDamaged
	}
	for _, source := range r.Sources {
		if slices.ContainsFunc(source.Inputs, func(i int) bool { return i < 0 || i >= len(r.problem.Inputs) || r.run.mixture.cancels(i, r.problem) }) {
			return errDamaged
		}
	}
	if len(r.Candidates) != r.problem.count {
		return errDamaged
	}
	return nil
}

func (s savedRun) restoreInputs() (m *mixture, c checked, err error) {
	m = &mixture{}
	problem := Problem{Names: s.Names}
	for _, c := range s.Correlations {
		problem.Correlations = append(problem.Correlations, distributions.Correlation{Between: c.Between, Coefficient: c.Coefficient, Spearman: c.Spearman})
	}
	for _, input := range s.Inputs {
		var sampled distributions.Distribution
		if input.Known != nil {
			sampled, err = input.Known.Distribution()
		} else {
			sampled, err = table.FromNumbers(input.Table)
		}
		variable := make(Variable, len(input.Candidates))
		for j := 0; j < len(variable) && err == nil; j++ {
			variable[j], err = input.Candidates[j].Distribution()
		}
		if err != nil {
			return nil, c, err
		}
		m.marginals, m.members, problem.Inputs = append(m.marginals, sampled), append(m.members, input.Members), append(problem.Inputs, variable)
	}
	if c, err = problem.check(); err != nil {
		return nil, c, err
	}
	m.problem, err = problem.with(m.marginals)
	return m, c, err
}

func (s savedSample) restore(dim int) (estimator, error) {
	n, points := len(s.LogFactor), sample{u: s.U, logFactor: s.LogFactor}
	if n == 0 || len(s.U) != n*dim || len(s.Units) != n || !(math.Abs(vector.Sum(s.U)) < math.MaxFloat64) || math.IsNaN(vector.Sum(s.LogFactor)) {
		return nil, errDamaged
	}
	var e estimator = &refinedEstimator{sample: points, replicate: s.Units}
	units := weighted.Replicates
	if len(s.Levels) > 0 {
		levels, end := &levelEstimator{sample: points, unit: s.Units, logReach: float64(s.LogReach)}, 0
		for _, l := range s.Levels {
			if l[0] != end || l[1] <= l[0] || l[2] < l[1] {
				return nil, errDamaged
			}
			levels.levels, end = append(levels.levels, span{l[0], l[1], l[2]}), l[2]
		}
		if e, units = levels, levels.units(); end != n {
			return nil, errDamaged
		}
	}
	if slices.Min(s.Units) < 0 || int(slices.Max(s.Units)) >= units {
		return nil, errDamaged
	}
	return e, nil
}
