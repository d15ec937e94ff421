package analysis

import (
	"context"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/bayesian"
	"github.com/pfail/pfail/internal/study"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/subset"
)

// method ties a name in a study to an estimator of the library.
type method struct {
	name string
	keys []string // of [analysis], besides those that every method takes
	// precise runs a study whose distributions are all known.
	precise func(context.Context, pfail.Problem, study.Analysis) (Outcome, error)
	// imprecise is nil if the method cannot take variables known from data.
	imprecise func(context.Context, isus.Problem, study.Analysis) (Outcome, error)
}

var (
	commonKeys = []string{"target_pf", "target_beta"}
	dataKeys   = []string{"candidates", "criterion"}
	subsetKeys = []string{"samples", "p0", "kernel", "max_calls"}
)

var methods = []method{
	{name: "auto", keys: subsetKeys, precise: runSubset, imprecise: runIsus},
	{name: "subset", keys: append([]string{"posterior"}, subsetKeys...), precise: runSubset},
	// The mixture of one candidate is that candidate.
	{name: "isus", keys: subsetKeys, precise: runSubset, imprecise: runIsus},
}

// Methods lists the names of the methods.
func Methods() (names []string) {
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

func dataMethods() string {
	var names []string
	for _, m := range methods {
		if m.imprecise != nil {
			names = append(names, m.name)
		}
	}
	return strings.Join(names, " or ")
}

func (m method) usableKeys(fromData bool) []string {
	if fromData {
		return slices.Concat(m.keys, dataKeys, commonKeys)
	}
	return slices.Concat(m.keys, commonKeys)
}

func runSubset(ctx context.Context, problem pfail.Problem, s study.Analysis) (Outcome, error) {
	r, err := subset.Run(ctx, problem, subset.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls})
	if err != nil || r.Status != pfail.OK {
		return Outcome{Estimate: r.Estimate, Subset: &r}, err
	}
	published := s.Posterior == "published"
	posterior, err := bayesian.FromSubset(r, bayesian.Settings{AsPublished: published})
	if published && len(r.Levels) > 1 {
		r.Warnings = append(r.Warnings, "the published posterior ignores the chains' correlation, so it is too narrow")
	}
	return Outcome{Estimate: r.Estimate, Subset: &r, Posterior: &posterior}, err
}

func runIsus(ctx context.Context, problem isus.Problem, s study.Analysis) (Outcome, error) {
	r, err := isus.Run(ctx, problem, isus.Settings{Seed: s.Seed, Samples: s.Samples, P0: s.P0, Kernel: s.Kernel, MaxCalls: s.MaxCalls})
	return Outcome{Estimate: r.Estimate, Subset: &r.Simulation, Imprecise: &r}, err
}
