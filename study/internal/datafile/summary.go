package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// summaries are the findings on a table's rows, by line.
type summaries struct {
	found    map[int]bool
	unclear  map[int]string // why the row cannot be taken or left
	doubtful []int          // taken, with a warning
}

// entry is a row with something in the column of values.
type entry struct {
	row
	figure
	decorated bool // not a plain number
	afterGap  bool // a blank line, a rule or a heading comes before it
}

// scope is a set of rows that a summary may be of: a series for the values, then one for each witness.
type scope []series

// summaryFinder walks through a table, and compares rows with the measurements before them.
type summaryFinder struct {
	*summaries
	entries    []entry
	upward     bool // from the last row, in search of rows at the top
	topIsApart bool
	mark       byte
	witnesses  []int
	labels     *labels
	all        scope
	lastPart   scope // since the last gap or summary, or nil
}

// findSummaries tells which rows sum up the measurements above them, or at the top those below.
func (s *selection) findSummaries(rows []row) summaries {
	result := summaries{found: s.summariesByFormula(rows), unclear: map[int]string{}}
	if s.counts >= 0 {
		return s.findTotals(rows, result)
	}
	entries := make([]entry, 0, len(rows))
	for i, r := range rows {
		cell := r.cell(s.values)
		if result.found[r.line] || s.missing.covers(cell, s.mark) {
			continue
		}
		e := entry{row: r, afterGap: i > 0 && (r.line > rows[i-1].line+1 || rows[i-1].cell(s.values) == "")}
		var ok bool
		if e.figure, ok = parseFigure(cell, s.mark); !ok {
			e.figure, e.decorated = parseDecorated(cell, s.mark)
		}
		if ok || e.decorated {
			entries = append(entries, e)
		}
	}
	if len(entries) == 0 {
		return result
	}
	f := s.newSummaryFinder(entries, &result)
	// A summary on top would spoil the statistics of all that follows.
	if len(entries) > 2 && startsApart(entries, f.labels.key) {
		top := summaries{found: map[int]bool{}, unclear: map[int]string{}}
		s.walkUpward(entries, &top, true)
		for len(entries) > 1 && top.found[entries[0].line] && len(top.unclear) == 0 {
			result.found[entries[0].line], entries = true, entries[1:]
		}
		f = s.newSummaryFinder(entries, &result)
	}
	f.walk()
	entries = slices.DeleteFunc(entries, func(e entry) bool { return result.found[e.line] || result.unclear[e.line] != "" })
	if len(entries) <= 2 {
		return result
	}
	if apart := startsApart(entries, f.labels.key); apart || len(entries) <= mostSorted {
		s.walkUpward(entries, &result, apart)
	}
	return result
}

func (s *selection) walkUpward(entries []entry, result *summaries, topIsApart bool) {
	reversed := make([]entry, len(entries))
	for i, e := range entries {
		e.afterGap = i+1 < len(entries) && entries[i+1].afterGap
		reversed[len(entries)-1-i] = e
	}
	f := s.newSummaryFinder(reversed, result)
	f.upward, f.topIsApart = true, topIsApart
	f.walk()
}

func startsApart(entries []entry, key int) bool {
	first, last := entries[0], entries[len(entries)-1]
	return formOf(first.cell(key)) == wordForm && strings.ContainsFunc(last.cell(key), isDigit) ||
		slices.ContainsFunc(first.cells, func(cell string) bool { return namingOf(cell) == named && !slices.Contains(last.cells, cell) })
}

func (s *selection) newSummaryFinder(entries []entry, result *summaries) *summaryFinder {
	f := &summaryFinder{summaries: result, entries: entries, mark: s.mark, labels: newLabels(entries, s.values)}
	for j, cell := range entries[0].cells {
		if j != s.values && j != f.labels.key && isNumber(cell) && len(f.witnesses) < mostWitnesses && len(entries) <= mostSorted {
			f.witnesses = append(f.witnesses, j)
		}
	}
	f.all = f.newScope()
	return f
}

func (f *summaryFinder) newScope() scope { return make(scope, 1+len(f.witnesses)) }

func (f *summaryFinder) walk() {
	for i := 0; i < len(f.entries); {
		if length := f.judge(i); length > 0 {
			i, f.lastPart = i+length, f.newScope()
			continue
		}
		if f.entries[i].afterGap {
			f.lastPart = f.newScope()
		}
		f.measure(f.entries[i])
		i++
	}
}

func (f *summaryFinder) measure(e entry) {
	f.labels.add(e.row)
	f.addValues(e)
}

func (f *summaryFinder) addValues(e entry) {
	for _, s := range []scope{f.all, f.lastPart} {
		if s == nil {
			continue
		}
		s[0].add(e.figure)
		for k, j := range f.witnesses {
			if x, ok := parseFigure(e.cell(j), f.mark); ok {
				s[k+1].add(x)
			}
		}
	}
}

// judge records what entry i and those after it are, and returns how many are not measurements.
func (f *summaryFinder) judge(i int) int {
	e := f.entries[i]
	if f.all[0].n < 2 {
		return 0
	}
	k := f.labels.look(e.row)
	isLabeled, isNearEnd := k.odd || k.naming != unnamed, i >= len(f.entries)-longestSummary
	if f.upward && !isNearEnd || !isLabeled && !isNearEnd && !e.afterGap && i > mostSorted {
		return 0
	}
	b := f.blockAt(i)
	end := i + b.length
	closes := end == len(f.entries) || f.entries[end].afterGap
	if !closes && b.named+b.apart == 0 {
		b.chance *= float64(len(f.entries)) // it could have stood anywhere
	}
	if f.upward && (!isLabeled || !f.topIsApart) {
		return f.judgeTop(i, b)
	}
	switch {
	case !b.isSummary(closes) && f.startsFooter(i):
		f.unclear[e.line] = "this row and the next are labeled unlike the measurements, and seem to be a summary that does not add up"
		return 1
	case b.length == 0:
		if !k.specimen && (k.naming == named || k.naming == looselyNamed && k.odd && (len(k.label) > 2 || i > len(f.entries)-3)) {
			f.unclear[e.line] = fmt.Sprintf("%q marks a summary, but the value is no statistic of the other rows", k.label)
			return 1
		}
	case b.length > 1 && f.isPlain(e) && f.fitsBetterAfter(i, b):
	case b.isSummary(closes) && f.isPlain(e) && f.startsLater(i, b):
		f.doubt(i, 1)
	case b.isSummary(closes):
		return f.accept(i, b)
	case b.isUnclear(closes):
		for _, e := range f.entries[i:end] {
			f.unclear[e.line] = fmt.Sprintf("%.6g equals a statistic of the other rows, so the row may be a summary or a measurement", e.value)
		}
		return b.length
	case b.isDoubtful(closes, f.labels.key >= 0 && f.witnesses != nil):
		f.doubt(i, b.length)
	}
	return 0
}

func (f *summaryFinder) doubt(i, length int) {
	for _, e := range f.entries[i : i+length] {
		f.doubtful = append(f.doubtful, e.line)
	}
}

// judgeTop judges first rows that their labels do not plainly set apart. Summaries are rare there, so it never stops.
func (f *summaryFinder) judgeTop(i int, b block) int {
	if b.specimens > 0 || i+b.length < len(f.entries) || b.computed == 0 && b.loose+b.newWords+b.apart < 2 {
		return 0
	}
	isLabeled := b.newWords+b.apart == b.length
	switch {
	case isLabeled && b.length > 1 && b.showsSize && b.chance < certain:
		return f.accept(i, b)
	case b.showsMean && b.finer, b.computed == 0 && b.chance < remarkable, b.length > 1 && b.showsSize && (b.chance < suspicious || !b.coarse && b.chance < remarkable),
		b.showsMean && (b.symbolic || isLabeled && b.length > 1) && b.chance < certainIfApart:
		f.doubt(i, b.length)
	}
	return 0
}

// startsLater reports whether the end of an unlabeled block sums up the rows before it, its own first rows among them.
func (f *summaryFinder) startsLater(i int, b block) bool {
	later := f
	for k, e := range f.entries[i : i+b.length-1] {
		if !f.isPlain(e) || e.step < f.all[0].step || e.value < f.all[0].low || e.value > f.all[0].high {
			break
		}
		later = later.withMeasured(e)
		if rest := later.blockAt(i + k + 1); k+1+rest.length >= b.length && rest.showsMean && rest.computed > 1 {
			return true
		}
	}
	return false
}

// accept takes a block for a summary. The rows next to it must then be plainly one thing or the other.
func (f *summaryFinder) accept(i int, b block) int {
	end := i + b.length
	for _, e := range f.entries[i:end] {
		f.found[e.line] = true
	}
	// Without a label, a value that repeats an earlier one may be the last measurement.
	if first := f.entries[i]; f.isPlain(first) && !f.all[0].shows(ofMean, first.figure) && first.value >= f.all[0].low && first.value <= f.all[0].high {
		f.found[first.line], f.unclear[first.line] = false, "the row may be the last measurement, or the first of the summary"
	}
	for ; end < len(f.entries); end++ {
		e := f.entries[end]
		k := f.labels.look(e.row)
		if k.specimen || !k.odd && e.afterGap && len(f.entries)-end > 2 {
			break
		}
		if _, _, matches := f.match(e, new([2][statistics]bool), true); matches && (k.odd || k.newWord || k.naming != unnamed) {
			f.found[e.line] = true
		} else {
			f.unclear[e.line] = "the row follows a summary, but is no statistic that can be checked"
		}
	}
	return end - i
}

// startsFooter reports whether several rows from entry i on are labeled apart, and either lead to a
// summary or hold a value far from the measurements, as a spread is.
func (f *summaryFinder) startsFooter(i int) bool {
	const far = 5
	all, isFar, end := &f.all[0], false, i
	for ; end < min(len(f.entries), i+longestSummary); end++ {
		e := f.entries[end]
		if k := f.labels.look(e.row); !k.odd && !k.newWord || end > i && e.afterGap {
			break
		}
		if end > i && f.blockAt(end).isSummary(false) {
			return true
		}
		isFar = isFar || all.n > 3 && all.low < all.high && math.Abs(e.value-all.mean) > far*all.sd() && e.value < all.low/2
	}
	return isFar && end-i > 1 && end-i < longestSummary/2 && (end == len(f.entries) || f.entries[end].afterGap)
}

// fitsBetterAfter reports whether the rest of a block is a summary with its first row for a measurement.
func (f *summaryFinder) fitsBetterAfter(i int, b block) bool {
	if b.chance > remarkable && b.named+b.loose == 0 {
		return false
	}
	rest := f.withMeasured(f.entries[i]).blockAt(i + 1)
	return rest.length >= b.length || rest.length == b.length-1 && rest.showsMean && rest.computed > 1
}

// isPlain is true of a row whose labels say nothing.
func (f *summaryFinder) isPlain(e entry) bool {
	k := f.labels.look(e.row)
	return !k.odd && !k.newWord && k.naming == unnamed && !e.afterGap && !e.decorated
}

// withMeasured returns a finder that has taken one more entry for a measurement.
func (f *summaryFinder) withMeasured(e entry) *summaryFinder {
	other := *f
	other.all, other.lastPart = f.all.clone(), f.lastPart.clone()
	other.addValues(e)
	return &other
}

func (s scope) clone() scope {
	s = slices.Clone(s)
	for i := range s {
		s[i].sorted = slices.Clone(s[i].sorted)
	}
	return s
}
