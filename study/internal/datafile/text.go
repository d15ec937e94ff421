package datafile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

const (
	spaces = ' '  // columns parted by any white space
	single = '\n' // one column
)

func readText(path string, content []byte, options Options) (*table, error) {
	if bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")) {
		return nil, refuse(path, "is an old .xls workbook or has a password; save it as .xlsx without a password, or as CSV")
	}
	if options.Sheet != "" {
		return nil, refuse(path, "is a text file, which has no sheets; leave out the sheet")
	}
	text, guessed, err := Decode(path, content, options.Encoding)
	if err != nil {
		return nil, err
	}
	lines := strings.Count(text, "\n")
	if lines > mostRows {
		return nil, tooMany(path, mostRows, "lines")
	}
	t := &table{path: path, options: options, guessedEncoding: guessed, rows: make([]row, 0, lines+1)}
	if text, err = t.chooseSection(text); err != nil {
		return nil, err
	}
	if first, _, _ := strings.Cut(text, "\n"); len(first) == 5 && strings.HasPrefix(first, "sep=") {
		t.separator, text = first[4], text[5:] // Excel's declaration
	} else if t.separator, err = t.chooseSeparator(text); err != nil {
		return nil, err
	}
	return t, t.split(text)
}

// chooseSeparator tries each on the start of the text, and keeps the first of
// those that make the best table.
func (t *table) chooseSeparator(text string) (byte, error) {
	const sampleBytes = 1 << 17
	if len(text) > sampleBytes {
		text = text[:max(strings.LastIndexByte(text[:sampleBytes], '\n'), 0)]
	}
	best, most := &table{separator: single}, 0
	for _, separator := range []byte{'\t', ';', '|', ',', spaces, single} {
		if separator != single && separator != spaces && strings.IndexByte(text, separator) < 0 {
			continue
		}
		trial := &table{separator: separator}
		_ = trial.split(text) // the rows before a fault serve; splitting the whole text reports it
		if score := trial.score(); score > most {
			best, most = trial, score
		}
	}
	if best.separator != ',' || slices.ContainsFunc(best.body, func(r row) bool { return !isNumber(r.text) }) {
		return best.separator, nil
	}
	// Every line, such as 12,5, is also a single number.
	switch {
	case t.options.Decimal == "comma", t.options.Decimal == "point" && t.options.Column == "":
		return single, nil
	case t.options.Decimal == "" && (best.header.cells == nil || strings.Contains(best.header.text, ", ")):
		return 0, t.errorAt(best.body[0].line, fmt.Sprintf(
			`%q may be one number or two; set decimal to "comma" or "point", and for two also choose the column`, best.body[0].text))
	}
	return ',', nil
}

// score counts rows of data, twice if a header fits them.
func (t *table) score() int {
	if t.findLayout() != nil || t.separator != single && len(t.body[0].cells) < 2 && !t.hasSideBlock {
		return 0
	}
	score := 0
	for _, r := range t.body {
		if slices.ContainsFunc(r.cells, isNumber) {
			score += 2
			if t.separator == ',' && slices.ContainsFunc(r.cells, isSplitPair) {
				score--
			}
		}
	}
	if len(t.header.cells) >= t.body[0].width() {
		score *= 2
	}
	return score
}

// isSplitPair is true of the "5 2" that a comma cuts out of "1,5 2,5".
func isSplitPair(cell string) bool {
	return strings.Contains(cell, " ") && strings.Trim(cell, "0123456789 -") == "" && !isNumber(cell)
}

func (t *table) split(text string) error {
	for line := 1; text != ""; line++ {
		r := row{line: line}
		var rest string
		r.text, rest, _ = strings.Cut(text, "\n")
		if t.isComment(r.text) {
			t.comments, text = append(t.comments, r), rest
			continue
		}
		if t.separator == spaces || !strings.Contains(r.text, `"`) {
			r.cells = t.cellsOf(r.text)
		} else {
			var ok bool
			if r.cells, rest, ok = splitQuoted(text, t.separator); !ok {
				return t.errorAt(line, `a quotation mark is out of place; quote the whole cell, and write " inside it as ""`)
			}
			line += strings.Count(strings.TrimSuffix(text[:len(text)-len(rest)], "\n"), "\n")
		}
		if err := t.add(r); err != nil {
			return err
		}
		text = rest
	}
	t.restoreComments()
	return nil
}

// isComment spares a heading "#", a label "#5" and a spreadsheet's "#N/A".
func (t *table) isComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	if !strings.HasPrefix(line, "#") && !strings.HasPrefix(line, "//") {
		return false
	}
	first, _, several := strings.Cut(line, string(t.separator))
	return !t.startsWithLabel(line) && !isMissing(strings.TrimSpace(first)) && (first != "#" || !several || t.separator == spaces)
}

func (t *table) cellsOf(line string) []string {
	if t.separator != spaces {
		return strings.SplitN(line, string(t.separator), mostColumns+1)
	}
	var cells []string
	for _, s := range spansOf(line) {
		cells = append(cells, s.text)
	}
	return cells
}

// splitQuoted reads one record. Unlike encoding/csv it takes spaces around
// quotes and an inch mark within a cell, but never a quote that is left open.
func splitQuoted(text string, separator byte) (cells []string, rest string, ok bool) {
	for len(cells) <= mostColumns {
		text = strings.TrimLeft(text, " ")
		cell, quoted := "", strings.HasPrefix(text, `"`)
		if quoted {
			if cell, text, ok = unquote(text); !ok {
				return nil, "", false
			}
		}
		end := strings.IndexAny(text, string(separator)+"\n")
		if end < 0 {
			end = len(text)
		}
		if quoted && strings.TrimSpace(text[:end]) != "" {
			return nil, "", false
		}
		cells = append(cells, cell+text[:end])
		if end == len(text) || text[end] == '\n' {
			return cells, text[min(end+1, len(text)):], true
		}
		text = text[end+1:]
	}
	return cells, text, true
}

func unquote(text string) (cell, rest string, ok bool) {
	for i := 1; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
		}
	}
	return "", "", false
}

// span is a word and the characters that it covers.
type span struct {
	text       string
	start, end int
}

// spansOf parts a line at spaces and tabs outside quotes.
func spansOf(line string) []span {
	var spans []span
	from, start, position, quoted := -1, 0, 0, false
	for i, r := range line + " " {
		switch blank := (r == ' ' || r == '\t') && (!quoted || i == len(line)); {
		case !blank && from < 0:
			from, start, quoted = i, position, r == '"'
		case r == '"':
			quoted = false
		case blank && from >= 0 && len(spans) <= mostColumns:
			spans, from = append(spans, span{strings.Trim(line[from:i], `"`), start, position}), -1
		}
		position++
	}
	return spans
}

// aligned places the words of a short row under those of a full one, if each
// stands under exactly one.
func aligned(r, full row) (cells []string, ok bool) {
	guides := spansOf(full.text)
	cells = make([]string, len(guides))
	for _, s := range spansOf(r.text) {
		overlaps := func(g span) bool { return g.start < s.end && s.start < g.end }
		i := slices.IndexFunc(guides, overlaps)
		if i < 0 || cells[i] != "" || slices.ContainsFunc(guides[i+1:], overlaps) {
			return nil, false
		}
		cells[i] = s.text
	}
	// Words one space apart are a list, whose alignment is chance.
	return cells, strings.Contains(strings.TrimSpace(full.text), "  ") && !strings.Contains(r.text+full.text, "\t")
}

// headings rejoins names of several words, as in "Yield stress  E (ksi)".
func headings(r row, width int) []string {
	var names []string
	end := 0
	for _, byGap := range []bool{false, true} {
		names = nil
		for _, s := range spansOf(r.text) {
			if len(names) > 0 && (strings.IndexAny(s.text, "([") == 0 || byGap && s.start == end+1) {
				names[len(names)-1] += " " + s.text
			} else {
				names = append(names, s.text)
			}
			end = s.end
		}
		if len(names) == width {
			break
		}
	}
	return names
}

func isInvisible(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }
