package studyfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/userio/spelling"
)

func (s *Study) readCorrelations() error {
	var tables []section
	if list := s.root.get("correlation"); list != nil {
		if !list.isListOfTables() {
			return s.root.blame("correlation", errors.New("start each correlation with [[correlation]], in double brackets"))
		}
		for _, it := range list.children {
			table := section{item: it, file: s.root.file, label: "[[correlation]]"}
			c, err := s.readCorrelation(table)
			if err != nil {
				return err
			}
			tables, s.Correlations = append(tables, table), append(s.Correlations, c)
		}
	}
	err := s.join()
	if fault, ok := errors.AsType[*distributions.CorrelationError](err); ok {
		table, key := tables[max(0, fault.Index)], ""
		if fault.Index >= 0 {
			key = measureKey(s.Correlations[fault.Index].Spearman)
		}
		return table.blame(key, errors.New(fault.Reason))
	}
	return err
}

// join checks the correlations, and sets Inputs if every distribution is known.
func (s *Study) join() error {
	marginals, allKnown := make([]distributions.Distribution, len(s.Variables)), true
	for i, v := range s.Variables {
		if marginals[i] = v.Known; v.Known == nil { // a stand-in, so that the rest are checked now
			marginals[i], allKnown = distributions.Normal{SD: 1}, false
		}
	}
	joint, err := distributions.Nataf(marginals, s.Correlations...)
	if allKnown {
		s.Inputs = joint
	}
	return err
}

func (it *item) isListOfTables() bool {
	return (it.kind == unstable.ArrayTable || it.kind == unstable.Array) &&
		!slices.ContainsFunc(it.children, func(child *item) bool { return child.kind != unstable.Table })
}

func measureKey(spearman bool) string {
	if spearman {
		return "spearman"
	}
	return "pearson"
}

func (s *Study) readCorrelation(table section) (c distributions.Correlation, err error) {
	if err := table.allowOnly([]string{"between", "pearson", "spearman"}); err != nil {
		return c, err
	}
	if c.Spearman = table.has("spearman"); c.Spearman == table.has("pearson") {
		return c, table.blame("spearman", errors.New("give either pearson or spearman, such as pearson = 0.5"))
	}
	var pair []string
	if err := table.read(bindList("between", &pair, (*item).asWord), bind(measureKey(c.Spearman), &c.Coefficient, (*item).asNumber)); err != nil {
		return c, err
	}
	if len(pair) != 2 {
		return c, table.blame("between", errors.New(`must name two variables, such as between = ["a", "b"]`))
	}
	for k, name := range pair {
		i := slices.IndexFunc(s.Variables, func(v Variable) bool { return v.Name == name })
		if i < 0 {
			return c, table.blame("between", fmt.Errorf("there is no variable %q; %s", name, spelling.Hint(name, s.Names())))
		}
		if c.Between[k] = i; s.Variables[i].Known == nil {
			return c, table.blame("between", fmt.Errorf("%q is known from data, and only known distributions can be correlated", name))
		}
	}
	return c, nil
}
