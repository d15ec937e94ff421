package study

import (
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Settings override those of a study's file, as the command's flags do. A zero field
// leaves the file's setting, or the default. Most are the keys of [analysis] in
// docs/study-file.md, and one that the method cannot use is an error.
type Settings struct {
	Method string  // one of Methods; default "auto"
	Seed   *uint64 // default 1; write new(uint64(7))

	// TargetPF is the largest acceptable failure probability, and TargetBeta the least
	// acceptable reliability index. With either one, the result has a Target.
	TargetPF, TargetBeta float64

	MaxCalls  int     // of the model
	TargetCoV float64 // the precision wanted of pf
	Samples   int     // for each level or step

	Candidates int                 // distributions drawn for the variables known from data
	Criterion  inference.Criterion // how their families are weighted

	P0             float64          // conditional probability of a level
	Kernel         mcmc.Kernel      // of the levels' chains
	Posterior      string           // for "subset": "corrected" or "published"
	LatinHypercube bool             // for "monte_carlo" and "importance"
	Starts         int              // searches for the design point
	Step           float64          // of their finite differences, in standard deviations
	Learning       kriging.Learning // for "kriging"
	Batch          int              // points that "kriging" adds at a time
	Correction     int              // samples of the model that correct "kriging"
	MaxDegree      int              // for "chaos"

	// NeedFailures refuses, before any work, a method that keeps no failed samples.
	NeedFailures bool
	// Notify, if not nil, is told what is no part of the result: how many of a solver's
	// runs were reused, and where they are kept when an analysis stops short.
	Notify func(message string)
}

// Methods lists the names of the methods. The page docs/choosing.md compares them.
func Methods() []string { return analysis.Methods() }

// apply returns the study as the settings make it.
func (s Settings) apply(study *Study) (*studyfile.Study, error) {
	if err := study.validate(); err != nil {
		return nil, err
	}
	c, err := study.checked.Override(studyfile.Analysis{
		TargetPF: s.TargetPF, TargetBeta: s.TargetBeta, MaxCalls: s.MaxCalls, TargetCoV: s.TargetCoV, Samples: s.Samples,
		Candidates: s.Candidates, Criterion: s.Criterion, P0: s.P0, Kernel: s.Kernel, Posterior: s.Posterior,
		LatinHypercube: s.LatinHypercube, Starts: s.Starts, Step: s.Step, Learning: string(s.Learning), Batch: s.Batch,
		Correction: s.Correction, MaxDegree: s.MaxDegree,
	})
	if err == nil && s.Seed != nil {
		c.Analysis.Seed = *s.Seed
	}
	return c, err
}
