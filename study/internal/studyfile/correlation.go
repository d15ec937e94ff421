package studyfile

import (
	"cmp"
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
			var fromData bool
			if err := cmp.Or(table.allowOnly([]string{"between", "pearson", "spearman", "from_data"}), table.read(bind("from_data", &fromData, (*item).asBool))); err != nil {
				return err
			}
			if fromData {
				if err := s.readPair(table); err != nil {
					return err
				}
				continue
			}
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
	if c.Between, err = s.readBetween(table); err != nil {
		return c, err
	}
	if c.Spearman = table.has("spearman"); c.Spearman == table.has("pearson") {
		return c, table.blame("spearman", errors.New("give either pearson or spearman, such as pearson = 0.5, or from_data = true for columns of the same rows"))
	}
	if err := table.read(bind(measureKey(c.Spearman), &c.Coefficient, (*item).asNumber)); err != nil {
		return c, err
	}
	for _, i := range c.Between {
		if v := s.Variables[i]; v.Known == nil {
			return c, table.blame("between", fmt.Errorf(
				"%q is known from data, and only known distributions can be correlated by a stated value; for columns of the same rows, write from_data = true", v.Name))
		}
	}
	return c, nil
}

func (s *Study) readBetween(table section) (between [2]int, err error) {
	var names []string
	if err := table.read(bindList("between", &names, (*item).asWord)); err != nil {
		return between, err
	}
	if len(names) != 2 {
		return between, table.blame("between", errors.New(`must name two variables, such as between = ["a", "b"]`))
	}
	for k, name := range names {
		if between[k] = slices.Index(s.Names(), name); between[k] < 0 {
			return between, table.blame("between", fmt.Errorf("there is no variable %q; %s", name, spelling.Hint(name, s.Names())))
		}
	}
	return between, nil
}
