package studyfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// readPair reads a [[correlation]] that has from_data.
func (s *Study) readPair(table section) error {
	for _, key := range []string{"pearson", "spearman"} {
		if table.has(key) {
			return table.blame(key, errors.New("has no use with from_data, which learns the correlation; remove one of them"))
		}
	}
	pair, err := s.readBetween(table)
	if err != nil {
		return err
	}
	s.Pairs, s.pairSections = append(s.Pairs, pair), append(s.pairSections, table)
	return s.checkPair(len(s.Pairs) - 1)
}

// PairError blames Pairs[index].
func (s *Study) PairError(index int, cause error) error {
	if s.Path == "" {
		return invalid.Input("Pairs", fmt.Errorf("pair %d: %w", index, cause))
	}
	return s.pairSections[index].blame("between", cause)
}

// checkPair sees that the variables read the same rows. Package inference judges the values.
func (s *Study) checkPair(index int) error {
	pair := s.Pairs[index]
	for _, i := range pair {
		switch {
		case i < 0 || i >= len(s.Variables):
			return s.PairError(index, fmt.Errorf("%v are not both among the %d variables", pair, len(s.Variables)))
		case s.Variables[i].Data == nil:
			return s.PairError(index, fmt.Errorf("%q has no data to learn a correlation from", s.Variables[i].Name))
		case slices.ContainsFunc(s.Pairs[:index], func(earlier [2]int) bool { return slices.Contains(earlier[:], i) }):
			return s.PairError(index, fmt.Errorf("%q is in another pair already, and can be in only one", s.Variables[i].Name))
		}
	}
	a, b := s.Variables[pair[0]], s.Variables[pair[1]]
	if slices.Equal(a.Data.Data.Values, b.Data.Data.Values) {
		return s.PairError(index, fmt.Errorf("%q and %q have the same values; a pair is two different columns", a.Name, b.Name))
	}
	if a.Data.Built && (a.Data.Path == "" || a.Data.Path != b.Data.Path) { // the program has matched the rows
		return nil
	}
	if filepath.Clean(a.Data.Path) != filepath.Clean(b.Data.Path) || a.Data.Column.Sheet != b.Data.Column.Sheet {
		return s.PairError(index, fmt.Errorf("%q and %q read different files or sheets, so their rows cannot be matched; put both columns in one table", a.Name, b.Name))
	}
	for _, both := range [][2]Variable{{a, b}, {b, a}} {
		for _, line := range both[0].Data.Column.Lines {
			if _, found := slices.BinarySearch(both[1].Data.Column.Lines, line); !found {
				return s.PairError(index, fmt.Errorf("line %d of %s gives a value of %q but none of %q; each row must hold both, so remove it or select the rows with where",
					line, a.Data.Path, both[0].Name, both[1].Name))
			}
		}
	}
	return nil
}
