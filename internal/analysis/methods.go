package analysis

import (
	"context"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/study"
	"github.com/pfail/pfail/isus"
)

// method ties a name in a study to an estimator of the library.
type method struct {
	name            string
	keys            []string // of [analysis], besides those that every method takes
	usefulVariables int      // past which a comparison leaves it out; 0 for any number
	noFailures      bool     // it keeps no failed samples
	search          searchEffort
	// precise runs a study whose distributions are all known.
	precise func(context.Context, pfail.Problem, study.Analysis) (Outcome, error)
	// imprecise is nil if the method cannot take variables known from data.
	imprecise func(context.Context, isus.Problem, study.Analysis) (Outcome, error)
}

var (
	commonKeys = []string{"target_pf", "target_beta"}
	dataKeys   = []string{"candidates", "criterion"}
	searchKeys = []string{"starts", "step", "characteristic", "max_calls"}
	subsetKeys = []string{"samples", "p0", "kernel", "max_calls"}
)

var methods = []method{
	{name: "auto", keys: append([]string{"target_cov"}, subsetKeys...), precise: runAuto, imprecise: runIsus(true)},
	{name: "subset", keys: append([]string{"posterior"}, subsetKeys...), precise: runSubset},
	// The mixture of one candidate is that candidate.
	{name: "isus", keys: subsetKeys, precise: runSubset, imprecise: runIsus(false)},
	{name: "monte_carlo", keys: []string{"samples", "target_cov", "latin_hypercube", "max_calls"}, precise: runMonteCarlo, search: searchNeedless},
	{name: "form", keys: searchKeys, precise: runFirstOrder, search: searchUseless, noFailures: true},
	{name: "sorm", keys: searchKeys, precise: runSecondOrder, search: searchUseless, noFailures: true, usefulVariables: 100},
	{name: "importance", keys: append([]string{"samples", "target_cov", "latin_hypercube"}, searchKeys...), precise: runImportance},
	{name: "cross_entropy", keys: []string{"samples", "p0", "target_cov", "max_calls"}, precise: runCrossEntropy},
	{name: "sequential", keys: subsetKeys, precise: runSequential},
	{name: "extrapolation", keys: []string{"max_calls"}, precise: runExtrapolation, noFailures: true},
	{
		name: "kriging", keys: []string{"learning", "batch", "target_cov", "correction", "max_calls"},
		precise: runKriging, imprecise: runKrigingOnData, search: searchFrugal, usefulVariables: 20,
	},
	{name: "chaos", keys: []string{"samples", "max_degree", "max_calls"}, precise: runChaos, search: searchFrugal, usefulVariables: 20},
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
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

func (m method) usableKeys(fromData bool) []string {
	if fromData {
		return slices.Concat(m.keys, dataKeys, commonKeys)
	}
	return slices.Concat(m.keys, commonKeys)
}
