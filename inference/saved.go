package inference

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/userio/jsonfloat"
	"github.com/pfail/pfail/internal/userio/stored"
)

var savedHeader = stored.Header{Kind: "inference.Result", Format: 1}

// question is what a Result answers.
type question struct {
	data     Data
	settings Settings
	// defaultFamilies says that the settings listed none.
	defaultFamilies bool
}

type savedResult struct {
	stored.Header
	Values    []float64         `json:"values"`
	Censoring []Censoring       `json:"censoring,omitempty"`
	Counts    []int             `json:"counts,omitempty"`
	Upper     []jsonfloat.Float `json:"upper,omitempty"`
	Settings  savedSettings     `json:"settings"`
	savedRanking
	Candidates []savedOrigin `json:"candidates"`
}

type savedSettings struct {
	Seed      uint64                `json:"seed"`
	Families  []string              `json:"families"`
	Default   bool                  `json:"default_families"`
	Criterion Criterion             `json:"criterion"`
	Shift     float64               `json:"shift"`
	Bounds    [2]jsonfloat.Float    `json:"bounds"`
	Draws     int                   `json:"draws"`
	Prior     map[string]savedPrior `json:"prior,omitempty"`

	Screened    bool              `json:"screened,omitempty"`
	SD          float64           `json:"sd,omitempty"`
	CoV         float64           `json:"cov,omitempty"`
	NormalGamma *savedNormalGamma `json:"normal_gamma,omitempty"`
}

type savedNormalGamma struct {
	Log  bool    `json:"log"`
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	N    float64 `json:"n"`
	DoF  float64 `json:"dof"`
}

type savedPrior struct {
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
}

type savedOrigin struct {
	Family string    `json:"family"`
	Params []float64 `json:"params"`
}

type savedRanking struct {
	N        int              `json:"n"`
	Censored int              `json:"censored"`
	Fits     []savedFit       `json:"fits"`
	Excluded []savedExclusion `json:"excluded"`
	Warnings []string         `json:"warnings"`
}

type savedExclusion struct {
	Family string `json:"family"`
	Reason string `json:"reason"`
	Index  int    `json:"index"`
}

type savedFit struct {
	savedOrigin
	Names         []string        `json:"param_names"`
	LogLikelihood float64         `json:"loglik"`
	AICc          jsonfloat.Float `json:"aicc"`
	LogEvidence   jsonfloat.Float `json:"log_evidence"`
	Probability   float64         `json:"probability"`
	Posterior     *savedPosterior `json:"posterior,omitempty"`
}

type savedPosterior struct {
	Draws         stored.Packed   `json:"draws"` // row after row
	RHat          jsonfloat.Float `json:"r_hat"`
	EffectiveSize jsonfloat.Float `json:"effective_size"`
	Acceptance    float64         `json:"acceptance"`
}

// MarshalJSON saves the result with its data and settings, in a versioned format that
// UnmarshalJSON reads in any later release. Functions cannot be stored, so a family or
// a prior density of your own is an error; the Ranking by itself can still be written.
func (r Result) MarshalJSON() ([]byte, error) {
	if r.question == nil {
		return nil, invalid.Input("Result", errors.New("does not come from Infer"))
	}
	if posterior.Of(r).Pair != nil {
		return nil, invalid.Input("Result", errors.New("is one of a pair, and would lose its partner; save the two results from Infer, and pair them again"))
	}
	settings, err := r.question.saveSettings()
	if err != nil {
		return nil, err
	}
	data := r.question.data
	saved := savedResult{Header: savedHeader, Values: data.Values, Censoring: data.Censoring, Counts: data.Counts, Settings: settings, savedRanking: r.save()}
	for _, upper := range data.Upper {
		saved.Upper = append(saved.Upper, jsonfloat.Float(upper))
	}
	for _, origin := range r.Origins {
		saved.Candidates = append(saved.Candidates, savedOrigin(origin))
	}
	return json.Marshal(saved)
}

func (q *question) saveSettings() (savedSettings, error) {
	s := q.settings
	low, high := s.bounds()
	saved := savedSettings{
		Seed: s.Seed, Default: q.defaultFamilies, Criterion: s.Criterion, Shift: s.Shift, Draws: s.Draws,
		Bounds: [2]jsonfloat.Float{jsonfloat.Float(low), jsonfloat.Float(high)}, Prior: map[string]savedPrior{},
		Screened: s.Screened, SD: s.SD, CoV: s.CoV, NormalGamma: (*savedNormalGamma)(s.NormalGamma),
	}
	for _, family := range s.Families {
		if builtIn, _ := FamilyByName(family.Name); !family.isBuiltIn() || family.fitFor != builtIn.fitFor {
			return saved, invalid.Input("Families", fmt.Errorf("%s is a family of your own, whose functions cannot be saved", family.Name))
		}
		saved.Families = append(saved.Families, family.Name)
		if prior, own := s.Prior[family.Name]; prior.LogDensity != nil {
			return saved, invalid.Input("Prior of "+family.Name, errors.New("has a LogDensity, and functions cannot be saved"))
		} else if own {
			saved.Prior[family.Name] = savedPrior{prior.Low, prior.High}
		}
	}
	return saved, nil
}

// MarshalJSON writes the ranking for other programs. It cannot be read back; a Result can.
func (r Ranking) MarshalJSON() ([]byte, error) { return json.Marshal(r.save()) }

// MarshalJSON writes the fit as it stands in a Ranking's JSON.
func (f Fit) MarshalJSON() ([]byte, error) { return json.Marshal(f.save()) }

// MarshalJSON writes the posterior as it stands in a Ranking's JSON.
func (p Posterior) MarshalJSON() ([]byte, error) { return json.Marshal(p.save()) }

func (r Ranking) save() savedRanking {
	saved := savedRanking{N: r.N, Censored: r.Censored, Warnings: r.Warnings}
	for _, fit := range r.Fits {
		saved.Fits = append(saved.Fits, fit.save())
	}
	for _, e := range r.Excluded {
		saved.Excluded = append(saved.Excluded, savedExclusion(e))
	}
	return saved
}

func (f Fit) save() savedFit {
	saved := savedFit{
		savedOrigin: savedOrigin{f.Family.Name, f.Params}, Names: f.Family.Params,
		LogLikelihood: f.LogLikelihood, AICc: jsonfloat.Float(f.AICc), LogEvidence: jsonfloat.Float(f.LogEvidence), Probability: f.Probability,
	}
	if f.Posterior != nil {
		saved.Posterior = f.Posterior.save()
	}
	return saved
}

func (p Posterior) save() *savedPosterior {
	saved := &savedPosterior{RHat: jsonfloat.Float(p.RHat), EffectiveSize: jsonfloat.Float(p.EffectiveSize), Acceptance: p.Acceptance}
	if p.Draws != nil && !p.Draws.IsEmpty() {
		saved.Draws = mat.DenseCopyOf(p.Draws).RawMatrix().Data
	}
	return saved
}

// UnmarshalJSON reads what MarshalJSON wrote. The fits and candidates are those that
// were saved. It samples the posteriors again, for package isus to integrate over, which
// takes about as long as Infer. Its errors match pfail.ErrInvalid.
func (r *Result) UnmarshalJSON(document []byte) error {
	var saved savedResult
	err := savedHeader.Check(document)
	if err == nil {
		err = stored.Decode(document, &saved)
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

// GobEncode makes package gob use the format of MarshalJSON.
func (r Result) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// GobDecode reads what GobEncode wrote.
func (r *Result) GobDecode(document []byte) error { return r.UnmarshalJSON(document) }

func (s savedSettings) restore() (Settings, error) {
	settings := Settings{
		Seed: s.Seed, Criterion: s.Criterion, Shift: s.Shift, Draws: s.Draws, Candidates: 1,
		Min: new(float64(s.Bounds[0])), Max: new(float64(s.Bounds[1])), Prior: Prior{},
		Screened: s.Screened, SD: s.SD, CoV: s.CoV, NormalGamma: (*NormalGamma)(s.NormalGamma),
	}
	for _, name := range s.Families {
		family, known := FamilyByName(name)
		if !known {
			return settings, fmt.Errorf("there is no family %q", name)
		}
		if !s.Default {
			settings.Families = append(settings.Families, family)
		}
	}
	for name, prior := range s.Prior {
		settings.Prior[name] = ParamPrior{Low: prior.Low, High: prior.High}
	}
	return settings, nil
}

func (s savedResult) restore() (Result, error) {
	settings, err := s.Settings.restore()
	if err != nil {
		return Result{}, err
	}
	data := Data{Values: s.Values, Censoring: s.Censoring, Counts: s.Counts}
	for _, upper := range s.Upper {
		data.Upper = append(data.Upper, float64(upper))
	}
	r, err := Infer(context.Background(), data, settings)
	if err != nil {
		return Result{}, err
	}
	r.Ranking, r.Candidates, r.Origins = Ranking{N: s.N, Censored: s.Censored, Warnings: s.Warnings}, nil, nil
	for _, e := range s.Excluded {
		r.Excluded = append(r.Excluded, Exclusion(e))
	}
	families := r.question.settings.Families
	for _, saved := range s.Fits {
		fit, err := saved.restore(families, settings.Shift)
		if err != nil {
			return Result{}, err
		}
		r.Fits = append(r.Fits, fit)
	}
	for j, origin := range s.Candidates {
		_, member, err := origin.member(families)
		if err == nil {
			member, _, err = settings.candidate(member)
		}
		if err != nil {
			return Result{}, fmt.Errorf("candidate %d: %w", j, err)
		}
		r.Candidates, r.Origins = append(r.Candidates, member), append(r.Origins, Origin(origin))
	}
	posterior.Of(r).Origins = familiesOf(r.Origins)
	if len(r.Fits) == 0 || len(r.Candidates) == 0 {
		return Result{}, errors.New("has no fits or no candidates")
	}
	return r, nil
}

func (o savedOrigin) member(families []Family) (Family, distributions.Distribution, error) {
	i := slices.IndexFunc(families, func(f Family) bool { return f.Name == o.Family && len(f.Params) == len(o.Params) })
	if i < 0 {
		return Family{}, nil, fmt.Errorf("none of its families is %q with %d parameters", o.Family, len(o.Params))
	}
	member := families[i].New(o.Params)
	return families[i], member, member.Validate()
}

func (s savedFit) restore(families []Family, shift float64) (Fit, error) {
	family, member, err := s.member(families)
	if err != nil {
		return Fit{}, err
	}
	fit := Fit{
		Family: family, Params: s.Params, Distribution: shifted(member, shift),
		LogLikelihood: s.LogLikelihood, AICc: float64(s.AICc), LogEvidence: float64(s.LogEvidence), Probability: s.Probability,
	}
	if p, k := s.Posterior, len(s.Params); p != nil {
		if len(p.Draws) == 0 || len(p.Draws)%k != 0 {
			return Fit{}, fmt.Errorf("the draws of %s are cut short", s.Family)
		}
		fit.Posterior = &Posterior{Draws: mat.NewDense(len(p.Draws)/k, k, p.Draws), RHat: float64(p.RHat), EffectiveSize: float64(p.EffectiveSize), Acceptance: p.Acceptance}
	}
	return fit, nil
}
