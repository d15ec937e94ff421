package studyfile

import (
	"errors"
	"slices"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/mcmc"
)

// Analysis is the [analysis] table. What the file does not set is zero, except
// Seed, which is 1. Whether Method exists and can use the other keys is for the
// caller to check.
type Analysis struct {
	Method         string
	Seed           uint64
	Samples        int
	Candidates     int
	MaxCalls       int
	P0             float64
	TargetCoV      float64
	Kernel         mcmc.Kernel
	Learning       string
	Criterion      inference.Criterion
	Posterior      string
	TargetPF       float64
	TargetBeta     float64
	Starts         int
	Step           float64
	LatinHypercube bool
	Batch          int
	Correction     int
	MaxDegree      int
	// ParallelRuns is the solver's, if it is given.
	ParallelRuns int
	// Characteristic is from the variables, and NaN for those that give none.
	Characteristic []float64
}

// settings lists the keys of [analysis]: a new one needs a field and a line here.
func (a *Analysis) settings() []setting {
	return []setting{
		bind("method", &a.Method, (*item).asWord),
		bind("seed", &a.Seed, (*item).asSeed),
		bind("samples", &a.Samples, (*item).asCount),
		bind("p0", &a.P0, (*item).asFraction),
		bind("kernel", &a.Kernel, oneOf(mcmc.Adaptive, mcmc.ModifiedMetropolis, mcmc.Stretch)),
		bind("candidates", &a.Candidates, (*item).asCount),
		bind("target_cov", &a.TargetCoV, (*item).asFraction),
		bind("max_calls", &a.MaxCalls, (*item).asCount),
		bind("learning", &a.Learning, oneOf("u", "eff")),
		bind("starts", &a.Starts, (*item).asCount),
		bind("step", &a.Step, (*item).asFraction),
		bind("latin_hypercube", &a.LatinHypercube, (*item).asBool),
		bind("batch", &a.Batch, (*item).asCount),
		bind("correction", &a.Correction, (*item).asCount),
		bind("max_degree", &a.MaxDegree, (*item).asCount),
		bind("criterion", &a.Criterion, oneOf(inference.AICc, inference.Evidence)),
		bind("posterior", &a.Posterior, oneOf("corrected", "published")),
		bind("target_pf", &a.TargetPF, (*item).asFraction),
		bind("target_beta", &a.TargetBeta, (*item).asReliabilityIndex),
	}
}

// Given lists the keys that are set, other than method and seed.
func (a Analysis) Given() []string {
	settings := slices.DeleteFunc(a.settings(), func(s setting) bool {
		return !s.isSet || s.key == "method" || s.key == "seed"
	})
	if a.Characteristic != nil {
		settings = append(settings, setting{key: "characteristic"})
	}
	return keysOf(settings)
}

func analysisKeyNames() []string { return keysOf(new(Analysis).settings()) }

func keysOf(settings []setting) []string {
	var keys []string
	for _, s := range settings {
		keys = append(keys, s.key)
	}
	return keys
}

func (s *Study) readAnalysis() error {
	table, err := s.root.table("analysis")
	if err != nil {
		return err
	}
	if err := table.allowOnly(analysisKeyNames()); err != nil {
		return err
	}
	if table.get("target_pf") != nil && table.get("target_beta") != nil {
		return table.blame("target_beta", errors.New("target_pf is given too; keep one of them"))
	}
	s.Analysis.Seed = 1
	return table.read(s.Analysis.settings()...)
}
