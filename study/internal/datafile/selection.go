package datafile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pfail/pfail/inference"
)

// selection is the rows of a table that are tests. Any column can be read from them.
type selection struct {
	*table
	rows          []row
	values, marks int          // columns; marks is -1 if there is none
	counts, upper int          // columns, or -1
	openBelow     map[int]bool // lines of classes with only an upper end
	mark          byte         // the decimal mark of the values
	missing       missingCodes
	conditions    []condition
	tableStarts   []int // lines where the heading is repeated
}

// selectRows is the one place that decides which rows are taken, and it reports the others.
func (t *table) selectRows() (*selection, error) {
	if err := t.findLayout(); err != nil {
		return nil, err
	}
	short, err := t.checkWidths()
	if err != nil {
		return nil, err
	}
	s := &selection{table: t, openBelow: map[int]bool{}, missing: newMissingCodes(t.options.Missing)}
	if err := s.chooseColumns(); err != nil {
		return nil, err
	}
	t.noteLayout(s.values)
	rows, err := s.joinTables()
	if err != nil {
		return nil, err
	}
	s.preferSpelling(rows)
	if s.mark, err = t.decimalMark(rows, s.values); err != nil {
		return nil, err
	}
	if err := s.take(rows); err != nil {
		return nil, err
	}
	t.warnLines("some rows lack cells; check that their values stand in the right columns", s.taken(short))
	t.noteBlankLines()
	return s, nil
}

func (s *selection) chooseColumns() (err error) {
	if s.options.Censored != "" && s.options.Failed != "" {
		return refuse("failed", "cannot be given with censored, whose opposite it is; remove one")
	}
	s.marks, s.counts, s.upper = -1, -1, -1
	keys := map[int]string{} // by column
	for _, role := range []struct {
		key, name string
		column    *int
	}{{"censored", s.options.Censored, &s.marks}, {"failed", s.options.Failed, &s.marks}, {"count", s.options.Count, &s.counts}, {"upper", s.options.Upper, &s.upper}} {
		if role.name == "" {
			continue
		}
		if *role.column, err = s.find(role.name); err != nil {
			return fmt.Errorf("%w (given as %s)", err, role.key)
		}
		if other := keys[*role.column]; other != "" {
			return refuse(role.key, fmt.Sprintf("%q is given as %s too; give each a column of its own", role.name, other))
		}
		keys[*role.column] = role.key
	}
	others := []int{s.marks, s.counts, s.upper}
	for _, name := range slices.Sorted(maps.Keys(s.options.Where)) {
		column, err := s.find(name)
		if err != nil {
			return err
		}
		s.conditions, others = append(s.conditions, newCondition(column, s.options.Where[name])), append(others, column)
	}
	if s.options.Column == "" {
		s.values, err = s.onlyNumeric(others...)
	} else if s.values, err = s.find(s.options.Column); err == nil && keys[s.values] != "" {
		err = refuse(keys[s.values], fmt.Sprintf("%q is the column of values; give the column that marks them", s.name(s.values)))
	}
	return err
}

func (s *selection) take(rows []row) error {
	summaries := s.findSummaries(rows)
	s.rows = make([]row, 0, len(rows))
	var summary, others, unassigned, empty, missing, uncounted []int
	for _, r := range rows {
		cell := r.cell(s.values)
		failed := slices.IndexFunc(s.conditions, func(c condition) bool { return !c.holds(r) })
		switch {
		case summaries.found[r.line]:
			summary = append(summary, r.line)
		case failed >= 0 && !isNumber(cell) && s.options.Column != "" && r.matches(s.options.Column) != nil:
			return s.otherTable(r, cell) // where must not read on in columns that have moved
		case failed >= 0:
			others = append(others, r.line)
			if r.cell(s.conditions[failed].column) == "" && isNumber(cell) {
				unassigned = append(unassigned, r.line)
			}
		case summaries.unclear[r.line] != "":
			if _, err := s.numbers(s.values, s.mark); err != nil { // a slip above is why a summary does not add up
				return err
			}
			return s.errorAt(r.line, summaries.unclear[r.line]+"; remove the row if it is no test, or else move it up and label it like the others")
		case s.countsNone(r):
			uncounted = append(uncounted, r.line)
		case s.isOpenBelow(r):
			s.rows = append(s.rows, s.atUpperEnd(r))
		case !s.missing.covers(cell, s.mark):
			s.rows = append(s.rows, r)
		case s.isBound(r):
			return s.errorAt(r.line, fmt.Sprintf("column %q has no value, but the row is marked as censored; give the bound, or remove the mark", s.name(s.values)))
		case cell == "":
			empty = append(empty, r.line)
		default:
			missing = append(missing, r.line)
		}
	}
	if len(s.rows) == 0 {
		return s.whyNoRows(rows)
	}
	s.noteLines("skipped summary rows, which hold statistics of the others", summary)
	s.noteLines("skipped rows with a count of 0", uncounted)
	s.noteLines("left out the rows that do not have "+s.describeConditions(), others)
	s.noteLines(fmt.Sprintf("skipped empty cells in %q", s.name(s.values)), empty)
	s.noteLines(fmt.Sprintf("skipped missing values in %q", s.name(s.values)), missing)
	s.warnLines("rows were left out because a column of where is empty; fill it in if they belong to the group", unassigned)
	slices.Sort(summaries.doubtful)
	s.warnLines("values that equal statistics of the others were read as tests; remove them if they are a summary", s.taken(slices.Compact(slices.Clone(summaries.doubtful))))
	s.warnOfStrays(summaries)
	return nil
}

func (s *selection) isBound(r row) bool {
	censoring, _ := parseStatus(r.cell(s.marks), s.options.Failed != "")
	return censoring != inference.Exact
}

func (s *selection) isRead(column int) bool {
	return column == s.values || column == s.marks || column == s.counts || column == s.upper
}

// taken keeps those of the lines whose rows are taken.
func (s *selection) taken(lines []int) []int {
	return slices.DeleteFunc(lines, func(line int) bool {
		_, found := slices.BinarySearchFunc(s.rows, line, func(r row, line int) int { return r.line - line })
		return !found
	})
}

func (s *selection) whyNoRows(rows []row) error {
	const mostShown = 12
	for _, c := range s.conditions {
		if slices.ContainsFunc(rows, c.holds) {
			continue
		}
		var held []string
		for _, r := range rows {
			if cell := shown(r.cell(c.column)); cell != "" && len(held) < mostShown && !slices.Contains(held, cell) {
				held = append(held, cell)
			}
		}
		return refuse(s.path, fmt.Sprintf("no row has %q in column %q, which holds %.40q; correct where", c.text, s.name(c.column), held))
	}
	if s.conditions != nil {
		return refuse(s.path, fmt.Sprintf("no row with %s has a value in column %q; correct where", s.describeConditions(), s.name(s.values)))
	}
	return s.errorAt(s.body[0].line, fmt.Sprintf("column %q is empty; choose another", s.name(s.values)))
}

// condition is one entry of where. Text matches in any letter case, and 28 matches 28.0.
type condition struct {
	column       int
	text, folded string
	number       float64
	numeric      bool
}

func newCondition(column int, text string) condition {
	c := condition{column: column, text: text, folded: folded(text)}
	c.number, c.numeric = parsePlain(text)
	return c
}

func (c condition) holds(r row) bool {
	cell := r.cell(c.column)
	if c.numeric {
		if x, ok := parsePlain(strings.Replace(shown(cell), ",", ".", 1)); ok {
			return x == c.number
		}
	}
	return cell == c.text || folded(cell) == c.folded
}

// preferSpelling keeps series 1.1 apart from 1.10, where rows have the number as where spells it.
func (s *selection) preferSpelling(rows []row) {
	for i, c := range s.conditions {
		spelled := c
		if spelled.numeric = false; !c.numeric || !slices.ContainsFunc(rows, spelled.holds) {
			continue
		}
		var others []int
		for _, r := range rows {
			if c.holds(r) && !spelled.holds(r) {
				others = append(others, r.line)
			}
		}
		s.conditions[i] = spelled
		s.warnLines(fmt.Sprintf("rows were left out that spell %s another way in column %q; spell it alike if they belong to the group", c.text, s.name(c.column)), others)
	}
}

func (s *selection) describeConditions() string {
	parts := make([]string, len(s.conditions))
	for i, c := range s.conditions {
		parts[i] = fmt.Sprintf("%s = %q", s.name(c.column), c.text)
	}
	return strings.Join(parts, " and ")
}

// checkWidths refuses rows whose cells may have slipped into other columns, and returns the lines of short ones.
func (t *table) checkWidths() (short []int, _ error) {
	if t.separator == 0 {
		return nil, nil
	}
	width, named := t.width(), 0
	for _, tier := range t.tiers() {
		named = max(named, tier.width())
	}
	if t.separator != spaces {
		width = max(width, named)
	}
	for i, r := range t.body {
		if t.separator == spaces && len(r.cells) > width {
			r.cells = joinLabel(r.cells, width)
			t.body[i] = r
		}
		switch {
		case r.width() > width && namingOf(r.cell(width)) == unnamed, t.separator == ',' && named > 0 && r.width() > named && isNumber(r.cell(named)):
			return nil, t.errorAt(r.line, fmt.Sprintf("the row has %d cells but the table has %d columns; give each column a heading, and quote a cell that holds the separator: %.60q",
				r.width(), max(named, min(width, r.width()-1)), r.text))
		case len(r.cells) >= width:
		case t.separator == spaces:
			cells, ok := aligned(r, t.body[0])
			if !ok {
				return nil, t.errorAt(r.line, fmt.Sprintf("%.60q fills only %d of %d columns, and spaces do not show which; remove the line, or save the file as CSV", r.text, len(r.cells), width))
			}
			t.body[i].cells = cells
			fallthrough
		default:
			short = append(short, r.line)
		}
	}
	return short, nil
}

// joinLabel makes one cell of a label such as "Standard deviation", where spaces part the columns.
func joinLabel(cells []string, width int) []string {
	words := cells[:len(cells)-width+1]
	if width < 2 || slices.ContainsFunc(words, meantAsNumber) {
		return cells
	}
	return slices.Concat([]string{strings.Join(words, " ")}, cells[len(words):])
}
