package isus

import (
	"encoding/json"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/family"
	"github.com/pfail/pfail/internal/userio/jsonfloat"
	"github.com/pfail/pfail/internal/userio/stored"
	"github.com/pfail/pfail/isus/internal/table"
	"github.com/pfail/pfail/subset"
)

var savedHeader = stored.Header{Kind: "isus.Result", Format: 1}

type float = jsonfloat.Float

type savedResult struct {
	stored.Header
	savedEstimate
	Notes      []string         `json:"notes"`
	Searched   bool             `json:"searched"`
	Sources    []savedSource    `json:"sources"`
	Candidates []savedCandidate `json:"candidates"`
	Simulation savedSimulation  `json:"simulation"`
	Run        *savedRun        `json:"run,omitempty"`
}

type savedEstimate struct {
	Status   pfail.Status `json:"status"`
	PF       float        `json:"pf"`
	CoV      float        `json:"cov"`
	Interval [2]float     `json:"interval"`
	Calls    int          `json:"calls"`
	Warnings []string     `json:"warnings"`
}

type savedSource struct {
	Inputs   []int         `json:"inputs"`
	Families []savedFamily `json:"families,omitempty"`
}

type savedFamily struct {
	Name   string `json:"name"`
	Weight float  `json:"weight"`
	Share  float  `json:"share"`
}

type savedCandidate struct {
	PF          float     `json:"pf"`
	CoV         float     `json:"cov"`
	ESS         float     `json:"ess"`
	Conditional []float64 `json:"conditional,omitempty"`
}

type savedSimulation struct {
	savedEstimate
	AuBeckCoV float        `json:"au_beck_cov"`
	Levels    []savedLevel `json:"levels"`
}

type savedLevel struct {
	Threshold   float `json:"threshold"`
	Count       int   `json:"count"`
	Probability float `json:"probability"`
	Chains      int   `json:"chains"`
	Acceptance  float `json:"acceptance"`
	Gamma       float `json:"gamma"`
}

// savedRun is all that reweighting needs.
type savedRun struct {
	Base         savedEstimate      `json:"mixture"`
	TargetCoV    float              `json:"target_cov"`
	SurrogateCoV float              `json:"surrogate_cov"`
	Names        []string           `json:"names,omitempty"`
	Inputs       []savedInput       `json:"inputs"`
	Correlations []savedCorrelation `json:"correlations,omitempty"`
	Sample       *savedSample       `json:"sample,omitempty"`
	TinyAreTrue  bool               `json:"tiny_are_true"`
	// Predictive holds the predictive weight of each failure sample.
	Predictive stored.Packed `json:"predictive,omitempty"`
}

// savedInput was sampled from the Table, or else from the Known distribution.
type savedInput struct {
	Table      stored.Packed `json:"table,omitempty"`
	Known      *family.Spec  `json:"known,omitempty"`
	Members    int           `json:"members"` // the number of candidates in the sampled mixture
	Candidates []family.Spec `json:"candidates"`
}

type savedCorrelation struct {
	Between     [2]int  `json:"between"`
	Coefficient float64 `json:"coefficient"`
	Spearman    bool    `json:"spearman"`
}

// savedSample has Levels unless it is of importance samples.
type savedSample struct {
	U         stored.Packed `json:"u"`
	LogFactor stored.Packed `json:"log_factor"`
	Units     []int32       `json:"units"`
	Levels    [][3]int      `json:"levels,omitempty"`
	LogReach  float         `json:"log_reach"`
}

// MarshalJSON saves the result in a versioned format, which UnmarshalJSON reads in any
// later release. It holds the samples, so it can be reweighted in another process, with
// no model. Of the Simulation it keeps the figures, and not the samples.
//
// A distribution of your own cannot be saved, and is an error.
func (r Result) MarshalJSON() ([]byte, error) {
	saved := savedResult{Header: savedHeader, savedEstimate: saveEstimate(r.Estimate), Notes: r.Notes, Searched: r.Searched, Simulation: saveSimulation(r.Simulation)}
	for _, source := range r.Sources {
		s := savedSource{Inputs: source.Inputs}
		for _, f := range source.Families {
			s.Families = append(s.Families, savedFamily{f.Name, float(f.Weight), float(f.Share)})
		}
		saved.Sources = append(saved.Sources, s)
	}
	for _, c := range r.Candidates {
		saved.Candidates = append(saved.Candidates, savedCandidate{float(c.Probability), float(c.CoV), float(c.EffectiveSize), c.Conditional})
	}
	if r.run != nil {
		var err error
		if saved.Run, err = r.saveRun(); err != nil {
			return nil, err
		}
	}
	return json.Marshal(saved)
}

// GobEncode makes package gob use the format of MarshalJSON.
func (r Result) GobEncode() ([]byte, error) { return r.MarshalJSON() }

func saveEstimate(e pfail.Estimate) savedEstimate {
	return savedEstimate{e.Status, float(e.Probability), float(e.CoV), [2]float{float(e.Interval.Low), float(e.Interval.High)}, e.Calls, e.Warnings}
}

func saveSimulation(r subset.Result) savedSimulation {
	saved := savedSimulation{savedEstimate: saveEstimate(r.Estimate), AuBeckCoV: float(r.AuBeckCoV)}
	for _, l := range r.Levels {
		saved.Levels = append(saved.Levels, savedLevel{float(l.Threshold), l.Count, float(l.Probability), l.Chains, float(l.Acceptance), float(l.Gamma)})
	}
	return saved
}

func (r Result) saveRun() (*savedRun, error) {
	saved := &savedRun{Base: saveEstimate(r.run.base), TargetCoV: float(r.run.targetCoV), SurrogateCoV: float(r.run.surrogateCoV), Names: r.problem.Names, TinyAreTrue: r.tinyAreTrue}
	for i := range r.problem.Inputs {
		input, err := r.saveInput(i)
		if err != nil {
			return nil, invalid.Input(r.problem.name(i), err)
		}
		saved.Inputs = append(saved.Inputs, input)
	}
	for _, c := range r.problem.Correlations {
		saved.Correlations = append(saved.Correlations, savedCorrelation{c.Between, c.Coefficient, c.Spearman})
	}
	switch e := r.run.estimator.(type) {
	case *refinedEstimator:
		saved.Sample = &savedSample{U: e.u, LogFactor: e.logFactor, Units: e.replicate}
	case *levelEstimator:
		saved.Sample = &savedSample{U: e.u, LogFactor: e.logFactor, Units: e.unit, LogReach: float(e.logReach)}
		for _, level := range e.levels {
			saved.Sample.Levels = append(saved.Sample.Levels, [3]int{level.start, level.passed, level.end})
		}
	}
	if r.predictive != nil {
		saved.Predictive = r.predictive.weights
	}
	return saved, nil
}

func (r Result) saveInput(i int) (savedInput, error) {
	saved := savedInput{Members: r.run.mixture.members[i]}
	if t, ok := r.run.mixture.marginals[i].(*table.Table); ok {
		saved.Table = t.Numbers()
	} else if spec, err := family.Describe(r.run.mixture.marginals[i]); err == nil {
		saved.Known = &spec
	} else {
		return saved, err
	}
	for j, d := range r.problem.Inputs[i] {
		spec, err := family.Describe(d)
		if err != nil {
			return saved, fmt.Errorf("candidate %d: %w", j, err)
		}
		saved.Candidates = append(saved.Candidates, spec)
	}
	return saved, nil
}
