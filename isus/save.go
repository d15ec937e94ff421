package isus

import (
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/numeric/family"
	"github.com/pfail/pfail/internal/userio/jsonfloat"
	"github.com/pfail/pfail/internal/userio/resultjson"
	"github.com/pfail/pfail/internal/userio/stored"
	"github.com/pfail/pfail/isus/internal/table"
)

var savedHeader = stored.Header{Kind: "isus.Result", Format: 1}

type float = jsonfloat.Float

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
	// Candidates is set for a pair: it has each one's correlation, and the Coefficient is what
	// was sampled. A release without pairs refuses such an entry, where it would pass over a new list.
	Candidates []float64 `json:"candidates,omitempty"`
}

// savedSample has Levels unless it is of importance samples.
type savedSample struct {
	U         stored.Packed `json:"u"`
	LogFactor stored.Packed `json:"log_factor"`
	Units     []int32       `json:"units"`
	Undefined []int         `json:"undefined,omitempty"`
	Levels    [][3]int      `json:"levels,omitempty"`
	LogReach  float         `json:"log_reach"`
}

type savedEstimate struct{ pfail.Estimate }

func (e savedEstimate) MarshalJSON() ([]byte, error) { return resultjson.Marshal(e.Estimate) }

func (e *savedEstimate) UnmarshalJSON(text []byte) error {
	return resultjson.Unmarshal(text, &e.Estimate)
}

// MarshalJSON saves the result in a versioned format, which UnmarshalJSON reads in any
// later release. Beside the fields, as package pfail describes under "Results as JSON",
// it holds the samples, so it can be reweighted in another process with no model.
//
// A distribution of your own cannot be saved, and is an error.
func (r Result) MarshalJSON() (document []byte, err error) {
	var run *savedRun
	if r.run != nil {
		if run, err = r.saveRun(); err != nil {
			return nil, err
		}
	}
	return resultjson.Marshal(r, resultjson.Extra("kind", &savedHeader.Kind), resultjson.Extra("format", &savedHeader.Format), resultjson.Extra("run", &run))
}

// GobEncode makes package gob use the format of MarshalJSON.
func (r Result) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// MarshalJSON writes c as it stands in a Result.
func (c Candidate) MarshalJSON() ([]byte, error) { return resultjson.Marshal(c) }

// MarshalJSON writes f as it stands in a Result.
func (f Family) MarshalJSON() ([]byte, error) { return resultjson.Marshal(f) }

// MarshalJSON writes b as it stands in a Result.
func (b Bound) MarshalJSON() ([]byte, error) { return resultjson.Marshal(b) }

func (r Result) saveRun() (*savedRun, error) {
	saved := &savedRun{Base: savedEstimate{r.run.base}, TargetCoV: float(r.run.targetCoV), SurrogateCoV: float(r.run.surrogateCoV), Names: r.problem.Names, TinyAreTrue: r.tinyAreTrue}
	for i := range r.problem.Inputs {
		input, err := r.saveInput(i)
		if err != nil {
			return nil, invalid.Input(r.problem.name(i), err)
		}
		saved.Inputs = append(saved.Inputs, input)
	}
	for _, c := range r.problem.Correlations {
		saved.Correlations = append(saved.Correlations, savedCorrelation{c.Between, c.Coefficient, c.Spearman, nil})
	}
	for k, p := range r.problem.pairs {
		saved.Correlations = append(saved.Correlations, savedCorrelation{p.inputs, r.run.mixture.coupling[k].Coefficient, true, p.correlations})
	}
	switch e := r.run.estimator.(type) {
	case *refinedEstimator:
		saved.Sample = &savedSample{U: e.u, LogFactor: e.logFactor, Undefined: e.undefined, Units: e.replicate}
	case *levelEstimator:
		saved.Sample = &savedSample{U: e.u, LogFactor: e.logFactor, Undefined: e.undefined, Units: e.unit, LogReach: float(e.logReach)}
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
	for j, d := range r.problem.Inputs[i].margins() {
		spec, err := family.Describe(d)
		if err != nil {
			return saved, fmt.Errorf("candidate %d: %w", j, err)
		}
		saved.Candidates = append(saved.Candidates, spec)
	}
	return saved, nil
}
