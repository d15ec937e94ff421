// Package output writes outcomes as JSON for programs and as text for people.
package output

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// version is that of the JSON. New keys do not change it.
const version = 1

type number = format.Number

func pair(i pfail.Interval) []number {
	if math.IsNaN(i.Low) || math.IsNaN(i.High) {
		return nil
	}
	return []number{number(i.Low), number(i.High)}
}

// list is never null.
func list(texts []string) []string { return append([]string{}, texts...) }

type runJSON struct {
	Format     int            `json:"format"`
	Method     string         `json:"method"`
	Seed       uint64         `json:"seed"`
	Status     pfail.Status   `json:"status"`
	PF         number         `json:"pf"`
	CoV        number         `json:"cov"`
	Interval   []number       `json:"interval"`
	Beta       number         `json:"beta"`
	Calls      int            `json:"calls"`
	FailedRuns *int           `json:"failed_runs,omitempty"`
	Warnings   []string       `json:"warnings"`
	Notes      []string       `json:"notes,omitempty"`
	Target     *targetJSON    `json:"target,omitempty"`
	Posterior  *posteriorJSON `json:"posterior,omitempty"`
	Weights    *weightsJSON   `json:"weights,omitempty"`
	Subset     *subsetJSON    `json:"subset,omitempty"`
}

type weightsJSON struct {
	Failures     int    `json:"failures"`
	ESS          number `json:"ess"`
	LargestShare number `json:"largest_share"`
}

type subsetJSON struct {
	AuBeckCoV number      `json:"au_beck_cov"`
	Levels    []levelJSON `json:"levels"`
}

type levelJSON struct {
	Threshold   number `json:"threshold"`
	Probability number `json:"probability"`
	Acceptance  number `json:"acceptance"`
}

// RunJSON writes an outcome on one line.
func RunJSON(w io.Writer, o analysis.Outcome) error {
	run := runJSON{
		Format: version, Method: o.Method, Seed: o.Seed, Status: o.Status, PF: number(o.Probability), CoV: number(o.CoV),
		Interval: pair(o.Interval), Beta: number(o.Beta()), Calls: o.Calls, Warnings: list(o.Warnings), Notes: o.Notes,
	}
	if o.Solver != nil {
		run.FailedRuns = &o.Solver.FailedRuns
	}
	if w := o.Weights; w != nil {
		run.Weights = &weightsJSON{w.Count, number(w.EffectiveSize), number(w.LargestShare)}
	}
	if o.Subset != nil {
		run.Subset = &subsetJSON{AuBeckCoV: number(o.Subset.AuBeckCoV)}
		for _, l := range o.Subset.Levels {
			run.Subset.Levels = append(run.Subset.Levels, levelJSON{number(l.Threshold), number(l.Probability), number(l.Acceptance)})
		}
	}
	run.assess(o)
	line, err := format.JSON(run)()
	if err != nil {
		return err
	}
	details := slices.SortedFunc(slices.Values(o.Details), func(a, b analysis.Detail) int { return strings.Compare(a.Key, b.Key) })
	if o.Imprecise != nil {
		details = append(details, analysis.Detail{Key: "imprecise", JSON: format.JSON(newImpreciseJSON(o))})
	}
	line = bytes.TrimSuffix(line, []byte("}"))
	for _, detail := range details {
		if detail.Key == "" {
			continue
		}
		value, err := detail.JSON()
		if err != nil {
			return err
		}
		line = fmt.Appendf(line, ",%q:%s", detail.Key, value)
	}
	_, err = w.Write(append(line, "}\n"...))
	return err
}

func encoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e
}

type impreciseJSON struct {
	Quantiles    map[string]number         `json:"quantiles"`
	Bound        *boundJSON                `json:"bound,omitempty"`
	ByFamily     map[string][]byFamilyJSON `json:"by_family,omitempty"`
	Combined     *combinedJSON             `json:"combined,omitempty"`
	Shares       map[string]number         `json:"shares,omitempty"`
	Fits         map[string]rankingJSON    `json:"fits"`
	Correlations []pairJSON                `json:"correlations,omitempty"`
	Candidates   []candidateJSON           `json:"candidates"`
}

type candidateJSON struct {
	PF           number                `json:"pf"`
	CoV          number                `json:"cov"`
	ESS          number                `json:"ess"`
	Variables    map[string]memberJSON `json:"variables"`
	Correlations []number              `json:"correlations,omitempty"`
}

type memberJSON struct {
	Family string            `json:"family"`
	Params map[string]number `json:"params"`
}

func newMemberJSON(family inference.Family, params []float64) memberJSON {
	member := memberJSON{Family: family.Name, Params: map[string]number{}}
	for i, name := range family.Params {
		member.Params[name] = number(params[i])
	}
	return member
}

func quantilesJSON(quantile func(float64) float64) map[string]number {
	return map[string]number{"0.05": number(quantile(0.05)), "0.5": number(quantile(0.5)), "0.95": number(quantile(0.95))}
}

func newImpreciseJSON(o analysis.Outcome) *impreciseJSON {
	imprecise := &impreciseJSON{Quantiles: quantilesJSON(o.Imprecise.Quantile), Fits: map[string]rankingJSON{}, Candidates: []candidateJSON{}}
	for _, fit := range o.Fits {
		imprecise.Fits[fit.Name] = newRankingJSON(fit)
	}
	imprecise.Bound, imprecise.ByFamily = newBoundJSON(o), newByFamilyJSON(o)
	if c := o.Combined; c != nil {
		imprecise.Combined, imprecise.Shares = &combinedJSON{quantilesJSON(c.Quantile), number(c.SamplingShare())}, map[string]number{}
		for _, fit := range o.Fits {
			imprecise.Shares[fit.Name] = number(fit.Share)
		}
	}
	for j, c := range o.Imprecise.Candidates {
		candidate := candidateJSON{number(c.Probability), number(c.CoV), number(c.EffectiveSize), map[string]memberJSON{}, nil}
		for _, fit := range o.Fits {
			draw := fit.Origins[j]
			family := slices.IndexFunc(fit.Fits, func(f inference.Fit) bool { return f.Family.Name == draw.Family })
			candidate.Variables[fit.Name] = newMemberJSON(fit.Fits[family].Family, draw.Params)
		}
		imprecise.Candidates = append(imprecise.Candidates, candidate)
	}
	imprecise.addPairs(o.Pairs)
	return imprecise
}

type rankingJSON struct {
	N        int             `json:"n"`
	Censored int             `json:"censored"`
	Sample   sampleJSON      `json:"sample"`
	Notes    []string        `json:"notes"`
	Families []familyJSON    `json:"families"`
	Excluded []exclusionJSON `json:"excluded"`
}

type sampleJSON struct {
	Mean  number   `json:"mean"`
	SD    number   `json:"sd"`
	Min   number   `json:"min"`
	Max   number   `json:"max"`
	Lines [][2]int `json:"lines,omitempty"` // the first and last of each run
}

func newSampleJSON(fit analysis.Fit) sampleJSON {
	s := fit.Column.Sample()
	sample := sampleJSON{Mean: number(s.Mean), SD: number(s.SD), Min: number(s.Min), Max: number(s.Max)}
	for _, line := range fit.Column.Lines {
		if last := len(sample.Lines) - 1; last >= 0 && sample.Lines[last][1] == line-1 {
			sample.Lines[last][1] = line
		} else {
			sample.Lines = append(sample.Lines, [2]int{line, line})
		}
	}
	return sample
}

type familyJSON struct {
	memberJSON
	LogLik      number `json:"loglik"`
	AICc        number `json:"aicc"`
	Probability number `json:"probability"`
	LogEvidence number `json:"log_evidence"`
}

type exclusionJSON struct {
	Family string `json:"family"`
	Reason string `json:"reason"`
}

func newRankingJSON(r analysis.Fit) rankingJSON {
	ranking := rankingJSON{N: r.N, Censored: r.Censored, Sample: newSampleJSON(r), Notes: list(r.Column.Notes), Excluded: []exclusionJSON{}}
	for _, f := range r.Fits {
		ranking.Families = append(ranking.Families,
			familyJSON{newMemberJSON(f.Family, f.Params), number(f.LogLikelihood), number(f.AICc), number(f.Probability), number(f.LogEvidence)})
	}
	for _, e := range r.Excluded {
		ranking.Excluded = append(ranking.Excluded, exclusionJSON{e.Family, e.Reason})
	}
	return ranking
}

// FitJSON writes a fit on one line.
func FitJSON(w io.Writer, fit analysis.Fit) error {
	return encoder(w).Encode(struct {
		Format   int      `json:"format"`
		Warnings []string `json:"warnings"`
		rankingJSON
		Fractiles []fractileJSON `json:"fractiles"`
	}{version, list(fit.Warnings), newRankingJSON(fit), newFractilesJSON(fit)})
}
