package isus

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
	"github.com/pfail/pfail/internal/userio/resultjson"
	"github.com/pfail/pfail/internal/userio/stored"
	"github.com/pfail/pfail/isus/internal/table"
)

var errDamaged = errors.New("its parts do not fit together, so it was damaged or edited")

// UnmarshalJSON reads what MarshalJSON wrote. Its errors match pfail.ErrInvalid.
func (r *Result) UnmarshalJSON(document []byte) error {
	var result Result
	var saved struct {
		Run         *savedRun       `json:"run"`
		Probability json.RawMessage `json:"Probability"` // which must be there, as a zero would read as safe
	}
	err := savedHeader.Check(document)
	if err == nil {
		err = cmp.Or(stored.Decode(document, &saved), resultjson.Unmarshal(document, &result))
	}
	if result.rank(result.Candidates); err == nil && saved.Run != nil {
		err = result.restoreRun(saved.Run)
	}
	if err != nil {
		return invalid.Input("saved result", err)
	}
	*r = result
	return nil
}

// GobDecode reads what GobEncode wrote.
func (r *Result) GobDecode(document []byte) error { return r.UnmarshalJSON(document) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (c *Candidate) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, c) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (f *Family) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, f) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (b *Bound) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, b) }

func (r *Result) restoreRun(s *savedRun) (err error) {
	r.tinyAreTrue = s.TinyAreTrue
	r.run = &run{
		simulation: r.Simulation, notes: r.Notes, searched: r.Searched,
		base: s.Base.Estimate, targetCoV: float64(s.TargetCoV), surrogateCoV: float64(s.SurrogateCoV),
	}
	if r.run.mixture, r.problem, err = s.restoreInputs(); err != nil {
		return err
	}
	if s.Sample != nil {
		if r.run.estimator, err = s.Sample.restore(len(s.Inputs), s.Base.CoV); err != nil {
			return err
		}
	}
	if len(s.Predictive) > 0 {
		r.predictive = &predictive{weights: s.Predictive}
	}
	return r.checkRestored()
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
	var pairs []pair
	for _, c := range s.Correlations {
		if len(c.Candidates) > 0 {
			pairs, m.coupling = append(pairs, pair{c.Between, c.Candidates}), append(m.coupling, pairLink(c.Between, c.Coefficient))
			continue
		}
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
	if m.problem, err = problem.with(m.marginals, m.coupling); err != nil {
		return nil, c, err
	}
	for _, p := range pairs {
		if slices.ContainsFunc(p.inputs[:], func(i int) bool { return len(c.Inputs[i]) != len(p.correlations) || m.cancels(i, c) }) ||
			slices.Min(p.correlations) <= -1 || slices.Max(p.correlations) >= 1 {
			return nil, c, errDamaged
		}
		c.link(p)
	}
	return m, c, nil
}

func (s savedSample) restore(dim int, cov float64) (estimator, error) {
	n, points := len(s.LogFactor), sample{u: s.U, logFactor: s.LogFactor, undefined: s.Undefined}
	if n == 0 || len(s.U) != n*dim || len(s.Units) != n || !(math.Abs(vector.Sum(s.U)) < math.MaxFloat64) || math.IsNaN(vector.Sum(s.LogFactor)) {
		return nil, errDamaged
	}
	var e estimator = &refinedEstimator{sample: points, replicate: s.Units}
	units := weighted.Replicates
	if len(s.Levels) > 0 {
		levels, end := &levelEstimator{sample: points, unit: s.Units, logReach: float64(s.LogReach), leastCoV: cov}, 0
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
	if slices.Min(s.Units) < 0 || int(slices.Max(s.Units)) >= units ||
		slices.ContainsFunc(s.Undefined, func(k int) bool { return k < 0 || k >= len(e.failures().logFactor) }) {
		return nil, errDamaged
	}
	return e, nil
}
