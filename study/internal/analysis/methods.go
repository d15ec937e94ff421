package analysis

import (
	"context"
	"slices"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// method ties a name in a study to an estimator of the library.
type method struct {
	name            string
	rank            int      // its place in lists
	keys            []string // of [analysis], besides those that every method takes
	usefulVariables int      // past which a comparison leaves it out; 0 for any number
	noFailures      bool     // it keeps no failed samples
	onlyForData     bool     // without data, a comparison leaves it out
	search          searchEffort
	// precise runs a study whose distributions are all known.
	precise func(context.Context, pfail.Problem, studyfile.Analysis) (Outcome, error)
	// imprecise is nil if the method cannot take variables known from data.
	imprecise func(context.Context, isus.Problem, studyfile.Analysis) (Outcome, error)
}

var (
	commonKeys = []string{"target_pf", "target_beta"}
	dataKeys   = []string{"candidates", "criterion"}
)

// methods are in order of rank. Each has a file of its own, which registers it.
var methods []method

func register(m method) bool { //nolint:unparam // the result lets a declaration call it
	methods = append(methods, m)
	slices.SortFunc(methods, func(a, b method) int { return a.rank - b.rank })
	return true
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
