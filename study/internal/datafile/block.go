package datafile

import "unicode/utf8"

// Rows are judged by the chance that measurements would equal the statistics as they do.
const (
	certain        = 1e-6 // with nothing else to go by
	suspicious     = 1e-5
	remarkable     = 1e-3
	certainIfApart = 0.2 // with labels unlike those of the specimens

	longestSummary = 24 // rows
	mostWitnesses  = 4  // other columns whose arithmetic is checked
)

// block is a run of rows that each equal another statistic of the measurements.
type block struct {
	length                int
	chance                float64
	computed              int // rows whose statistic is not an order statistic
	named, loose, apart   int // rows by their labels
	odd, newWords         int
	specimens             int
	showsSize             bool // the mean or the sum
	coarse                bool // most measurements repeat another, so that they step from level to level
	showsMean             bool
	beyond                bool // a value lies outside the range of the measurements, as a spread does
	symbolic              bool // by a label such as "x", by more digits than the measurements have, or by "±"
	finer                 bool // by the digits alone
	hasLeast, hasGreatest bool
	remark                bool
	setOff                bool // by more digits than the measurements have, a blank label, or the first gap
}

// blockAt returns the block that starts at entry i.
func (f *summaryFinder) blockAt(i int) block {
	b := block{chance: 1, coarse: 2*f.all[0].ties >= len(f.all[0].sorted)}
	var used [2][statistics]bool
	for _, e := range f.entries[i:min(len(f.entries), i+longestSummary)] {
		k := f.labels.look(e.row)
		// A block does not run on into specimens, nor from what may be one into labeled rows.
		if isLabeled := !k.specimen && (k.odd || k.naming != unnamed); b.length > 0 &&
			(k.specimen != (b.specimens > 0) || b.odd+b.named+b.loose == 0 && isLabeled && (k.odd || f.labels.key < 0)) {
			break
		}
		// Nor does a named statistic vouch for the row before it, which may be another operator's test.
		if b.length == 1 && b.newWords == 1 && b.named+b.loose == 0 && !b.symbolic && !b.beyond && k.naming == named {
			break
		}
		which, chance, ok := f.match(e, &used, k.odd || k.newWord || k.naming != unnamed)
		if !ok {
			break
		}
		b.length, b.chance = b.length+1, b.chance*chance
		b.computed += count(!which.isOrder())
		b.showsMean = b.showsMean || which == ofMean
		b.showsSize = b.showsMean || b.showsSize || which == ofSum
		b.named += count(k.naming == named)
		b.loose += count(k.naming == looselyNamed)
		b.apart += count(k.odd && k.label != "" || e.decorated)
		b.newWords += count(k.newWord)
		b.odd += count(k.odd)
		b.hasLeast, b.hasGreatest = b.hasLeast || e.value == f.all[0].low, b.hasGreatest || e.value == f.all[0].high
		b.remark = b.remark || k.remark
		b.beyond = b.beyond || e.value < f.all[0].low-f.all[0].sd() || e.value > f.all[0].high+f.all[0].sd()
		b.finer = b.finer || e.step < f.all[0].step/5
		b.symbolic = b.symbolic || e.decorated || b.finer || k.odd && k.label != "" && utf8.RuneCountInString(k.label) <= 2
		b.specimens += count(k.specimen)
		b.setOff = b.setOff || k.odd || e.step < f.all[0].step/50 || e.afterGap && f.lastPart == nil
	}
	return b
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// match finds a statistic that the entry equals. One that the block has shown already is no new evidence.
func (f *summaryFinder) match(e entry, used *[2][statistics]bool, labeled bool) (which statistic, chance float64, ok bool) {
	const leastByWitness = 0.03 // columns of one specimen go together
	label := f.labels.look(e.row).label
	for k, s := range []scope{f.lastPart, f.all} {
		if s == nil || s[0].n < 3-count(labeled) {
			continue
		}
		for candidate := range statistics {
			if !s[0].shows(candidate, e.figure) || contradicts(label, candidate) {
				continue
			}
			if which, ok = candidate, true; used[k][candidate] {
				continue
			}
			used[k][candidate], chance = true, s[0].chance(e.figure)
			support := 1.0
			for w, j := range f.witnesses {
				if x, isFigure := parseFigure(e.cell(j), f.mark); isFigure && s[w+1].n > 2 && !candidate.isOrder() && s[w+1].shows(candidate, x) {
					support = min(support, max(leastByWitness, s[w+1].chance(x)))
				}
			}
			return which, chance * support, true
		}
	}
	return which, 1, ok && (labeled || !which.isOrder())
}

func (b block) isSummary(closes bool) bool {
	switch {
	case b.specimens > 0:
		return false
	case b.named > 0, b.loose > 0 && b.apart > 0:
		return true
	case b.apart > 1 && (b.symbolic || b.beyond || b.chance < remarkable/10 || (b.length > 2 || b.hasLeast && b.hasGreatest) && b.chance < certainIfApart/4):
		return true
	case b.loose > 1 && closes && b.chance < remarkable, b.newWords > 0 && b.computed > 0 && b.chance < remarkable/10:
		return true
	case b.apart > 0 && !b.symbolic && !b.beyond: // "Retest" may equal the mean
		return b.computed > 0 && b.chance < remarkable
	case b.apart > 0:
		return closes && b.computed > 0 && b.chance < certainIfApart || b.showsMean && b.chance < certainIfApart/4
	case b.odd > 1 && closes && b.chance < remarkable:
		return true
	case b.setOff && closes && b.showsMean && b.chance < remarkable/10:
		return true
	}
	return b.showsSize && !b.coarse && b.chance < certain
}

func (b block) isUnclear(closes bool) bool {
	switch {
	case b.specimens > 0:
		return b.named > 0 && b.computed > 0 && b.chance < certainIfApart || b.length > 1 && b.chance < certain
	case b.apart > 0 && !b.symbolic && !b.beyond, b.newWords == 1 && b.length == 1 && b.loose == 0:
		return false
	case b.apart > 0, b.odd > 1:
		return closes || b.showsMean && b.chance < certainIfApart
	case (b.loose > 0 || b.newWords > 0) && closes:
		return (b.showsMean || b.length > 1 || b.loose > 0 && b.computed > 0) && b.chance < certainIfApart/2
	case b.setOff && closes && b.showsMean && b.chance < certainIfApart:
		return true
	}
	return b.computed > 0 && (closes || b.showsSize && b.length > 1) && b.chance < suspicious && (!b.coarse || b.showsSize && closes)
}

// isDoubtful is true of rows that are read, but with a warning.
func (b block) isDoubtful(closes, hasWitnesses bool) bool {
	switch {
	case b.specimens > 0:
		return false
	case b.apart > 0, b.remark && b.computed > 0, b.newWords > 1 && b.computed > 0 && b.chance < certainIfApart/4:
		return true
	case closes && b.showsMean && (b.finer || b.newWords > 0 && b.chance < certainIfApart/2):
		return true
	}
	return closes && (b.length > 1 || b.showsMean && hasWitnesses) && b.computed > 0 && b.chance < remarkable
}
