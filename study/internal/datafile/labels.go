package datafile

import (
	"slices"
	"strings"
	"unicode"
)

// Words only support arithmetic. Those of the second list also name people, curing regimes and the like.
const (
	summaryWords = " total totals subtotal sum mean average avg median sd stdev stddev deviation variance cov count" +
		" minimum maximum summe gesamt mittel mittelwert standardabweichung moyenne somme promedio média gemiddelde x̄ x̅" +
		" średnia srednia průměr priemer átlag keskiarvo medelvärde middelværdi gjennomsnitt ortalama среднее 平均 平均值 平均値 평균" +
		" mínimo máximo 最小值 最大值 最小値 最大値 "
	looseWords = " min max std media range cv s n v ν σ μ ø fcm maks "
)

type naming int

const (
	unnamed naming = iota
	looselyNamed
	named
)

// namingOf tells how plainly a cell such as "Total" or "Mean value:" names a statistic.
func namingOf(cell string) naming {
	if cell == "" || len(cell) > 40 || strings.HasPrefix(cell, unusable) {
		return unnamed
	}
	if at := strings.IndexFunc(cell, isDigit); at >= 0 { // "Mean of 10" names one, but not "SD10"
		first, _, _ := strings.Cut(strings.ReplaceAll(cell[:at], "(", " "), " ")
		if len(first) == at || !among(summaryWords, first) {
			return unnamed
		}
		return named
	}
	words := strings.FieldsFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
	switch {
	case len(words) == 0:
	case among(summaryWords, words[0]), len(words) == 2 && among(summaryWords, words[1]):
		return named
	case among(looseWords, words[0]):
		return looselyNamed
	}
	return unnamed
}

// isPhrase is true of several words, unless they all belong to the name of a statistic.
func isPhrase(cell string) bool {
	words := strings.FieldsFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
	return slices.ContainsFunc(words, func(word string) bool {
		return namingOf(word) == unnamed && !among(" value of standard dev ", word)
	})
}

// isLettered is true of "Spare A", which is numbered by a letter.
func isLettered(label string) bool {
	n := len(label)
	return n > 2 && label[n-2] == ' ' && label[n-1] >= 'A' && label[n-1] <= 'F'
}

// formulaSigns tell "s(n-1)" and "n=8" from the code of a specimen.
const formulaSigns = "(=%"

// contradicts is true of "Max" beside anything but the maximum, and of "Min" and "Std" likewise.
func contradicts(label string, which statistic) bool {
	label = strings.ToLower(label)
	return strings.HasPrefix(label, "max") && which != ofMaximum || strings.HasPrefix(label, "min") && which != ofMinimum ||
		strings.HasPrefix(label, "std") && (which == ofMean || which.isOrder())
}

// form is the look of a cell, which the labels of specimens share.
type form int

const (
	blankForm  form = iota
	numberForm      // 12
	codeForm        // S12
	dateForm        // 12 May
	wordForm
	forms
)

func formOf(cell string) form {
	switch {
	case cell == "":
		return blankForm
	case strings.HasPrefix(cell, unusable):
		return dateForm
	case !strings.ContainsFunc(cell, isDigit):
		return wordForm
	case isNumber(cell):
		return numberForm
	case isDigit(rune(cell[0])):
		return dateForm
	}
	return codeForm
}

// stem is a label without its numbering.
func stem(cell string) string {
	if at := strings.IndexFunc(cell, isDigit); at >= 0 {
		return cell[:at]
	}
	return cell
}

// labels knows how the rows of measurements read so far are labeled.
type labels struct {
	values   int             // the column of the values
	key      int             // the column that tells specimens apart, or -1
	numbered []int           // other columns to the left, in which each measurement has a digit
	last     string          // key
	forms    [forms]int      // of the keys
	uses     map[string]int  // of each stem of a key, in the whole table
	groups   map[string]bool // stems known to label measurements
	hasNames bool            // some measurement has a word of its own
	hasSigns bool            // some measurement has formulaSigns
	seen     map[string]bool // names of statistics that measurements have beside them
}

func newLabels(rows []entry, values int) *labels {
	l := &labels{values: values, key: -1, uses: map[string]int{}, groups: map[string]bool{}, seen: map[string]bool{}}
	first := rows[:min(len(rows), 2)]
	for j := range first[0].cells {
		isLabel := func(r entry) bool {
			cell := r.cell(j)
			return cell != "" && (!isNumber(cell) || j < values && !strings.ContainsAny(cell, ".,"))
		}
		if j != values && isLabel(first[0]) && isLabel(first[len(first)-1]) && (j < values || !isNumber(first[0].cell(j+1))) {
			l.key = j
			break
		}
	}
	for j := range values {
		if j != l.key && !strings.ContainsAny(first[0].cell(j), ".,") {
			l.numbered = append(l.numbered, j)
		}
	}
	before := ""
	for _, r := range rows {
		word := stem(r.cell(l.key))
		if l.uses[word]++; word == before && !l.groups[word] && namingOf(word) != named {
			l.groups[word] = true
		}
		before = word
	}
	return l
}

func (l *labels) add(r row) {
	l.last = r.cell(l.key)
	l.hasSigns = l.hasSigns || strings.ContainsAny(l.last, formulaSigns)
	f := formOf(l.last)
	if l.forms[f]++; f == wordForm {
		l.groups[l.last], l.hasNames = true, l.hasNames || l.uses[l.last] == 1
	} else if f == codeForm {
		l.groups[stem(l.last)] = true
	}
	l.numbered = slices.DeleteFunc(l.numbered, func(j int) bool { return !strings.ContainsFunc(r.cell(j), isDigit) })
	for _, cell := range r.cells {
		if namingOf(cell) != unnamed {
			l.seen[stem(cell)] = true
		}
	}
}

// look is what a row's labels say of it.
type look struct {
	label    string
	naming   naming
	newWord  bool // a word of its own among groups, as another operator would be
	odd      bool // labeled unlike the measurements
	remark   bool // a phrase to the right starts as a statistic does: "average quality"
	specimen bool // labeled as they are, by a number, a code or a group
}

func (l *labels) look(r row) (k look) {
	for j, cell := range r.cells {
		// A word to the right, with a number after it, labels that number.
		if n := namingOf(cell); n > k.naming && !l.seen[stem(cell)] && (j <= l.values || !isNumber(r.cell(j+1))) {
			if j > l.values && j != l.key && isPhrase(cell) {
				k.remark = true
			} else {
				k.label, k.naming = cell, n
			}
		}
	}
	key := r.cell(l.key)
	switch f := formOf(key); {
	case l.key < 0, k.naming == unnamed && isLettered(key):
	case f != wordForm && !l.hasSigns && strings.ContainsAny(key, formulaSigns):
		k.odd = !strings.HasPrefix(key, stem(l.last)) || stem(l.last) == "" && !isDigit(rune(key[0]))
	case l.forms[f] == 0: // a retest may be 10b or R1
		k.odd = f == blankForm || f == wordForm || k.naming == named
	case f == codeForm:
		k.specimen = l.groups[stem(key)]
	case f == wordForm:
		k.specimen = l.groups[key]
		k.newWord = !k.specimen && !l.hasNames
	case f == numberForm:
		now, _ := parseNumber(key, '.')
		before, _ := parseNumber(l.last, '.')
		k.specimen = now == before+1 || now == before
	default:
		k.specimen = f != blankForm
	}
	for _, j := range l.numbered {
		if cell := r.cell(j); formOf(cell) == wordForm && !isMissing(cell) {
			return look{label: cell, naming: namingOf(cell), odd: true}
		}
	}
	if k.label == "" && (k.odd || l.key < 0) {
		left := r.cells[:min(len(r.cells), max(l.values, l.key+1))]
		if j := slices.IndexFunc(left, func(cell string) bool { return cell != "" && !isNumber(cell) && !isMissing(cell) }); j >= 0 {
			k.label, k.odd = left[j], true
		}
	}
	return k
}
