package datafile

import (
	"fmt"
	"slices"
	"strings"
)

// section is a part of an archive file, under a name in brackets.
type section struct {
	name       string
	start, end int // its lines, from 0
	numeric    int // lines with a digit
	hasColumn  bool
}

// chooseSection blanks all of a file in bracketed sections but the one with the values.
func (t *table) chooseSection(text string) (string, error) {
	if !strings.HasPrefix(text, "[") && !strings.Contains(text, "\n[") {
		return text, nil
	}
	lines := strings.Split(text, "\n")
	var sections []section
	for i, line := range lines {
		line = strings.TrimRight(line, " \t,;")
		if name, ok := strings.CutPrefix(line, "["); ok && strings.IndexByte(name, ']') == len(name)-1 && len(name) > 1 && !isUnit(name[:len(name)-1]) {
			sections = append(sections, section{name: line, start: i + 1, end: i + 1})
		} else if len(sections) > 0 {
			s := &sections[len(sections)-1]
			cells := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",;\t|\" ", r) })
			s.hasColumn = s.hasColumn || s.end < s.start+5 && !isNumber(t.options.Column) && (row{cells: cells}).matches(t.options.Column) != nil
			s.end, s.numeric = i+1, s.numeric+count(slices.ContainsFunc(cells, isNumber))
		}
	}
	if len(sections) < 2 {
		return text, nil
	}
	if slices.ContainsFunc(sections, func(s section) bool { return s.hasColumn && s.numeric > 1 }) {
		sections = slices.DeleteFunc(sections, func(s section) bool { return !s.hasColumn })
	}
	slices.SortStableFunc(sections, func(a, b section) int { return b.numeric - a.numeric })
	chosen := sections[0]
	for _, other := range sections[1:] {
		if other.numeric > 1 && (chosen.hasColumn || 2*other.numeric > chosen.numeric) && other.shape(lines) == chosen.shape(lines) {
			return "", t.errorAt(other.start, fmt.Sprintf("the sections %.40s and %.40s both hold a table of values; save the one to read in a file of its own", chosen.name, other.name))
		}
		if other.numeric > 0 && strings.Contains(strings.ToLower(other.name), "reject") {
			t.warnLines(fmt.Sprintf("the section %.40s was not applied; remove the values that it lists", other.name), []int{other.start})
		}
	}
	t.noteLines(fmt.Sprintf("read only the section %.40s", chosen.name), []int{chosen.start})
	return strings.Repeat("\n", chosen.start) + strings.Join(lines[chosen.start:chosen.end], "\n"), nil
}

// shape counts the cells of the section's last line. It is 0 for a setting, such as "width = 20".
func (s section) shape(lines []string) int {
	last := strings.TrimSpace(strings.Join(lines[s.start:s.end], "\n"))
	last = last[strings.LastIndexByte(last, '\n')+1:]
	return len(strings.FieldsFunc(last, func(r rune) bool { return strings.ContainsRune(",;\t| ", r) })) * count(!strings.Contains(last, "="))
}
