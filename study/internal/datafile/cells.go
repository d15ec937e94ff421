package datafile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A workbook's cells have types. These prefixes, which no text holds, keep them.
const (
	rawNumber = "\x00" // a number, whatever the decimal mark
	unusable  = "\x01" // a date or an error, in words
	errorCell = unusable + "the error "
)

const (
	missingWords = " na n/a n.a. nan null none nil nd n.d. missing inf -inf infinity ? - -- – — . #n/a #div/0! #value! #ref! #num! #name? #null! "
	unitWords    = " pa kpa mpa gpa psi ksi psf ksf bar n kn mn nm knm lb lbf lbs kip kips kg g t m mm cm km µm μm um in inch ft s sec h hr min" +
		" hz j kj k °c °f ° deg rad % mph kph knots cfs cycles year years day days unit units "
)

func among(words, word string) bool {
	return word != "" && len(word) < len(words) && !strings.Contains(word, " ") && strings.Contains(words, " "+strings.ToLower(word)+" ")
}

func shown(cell string) string { return strings.TrimLeft(cell, rawNumber+unusable) }

// folded is a name without what people do not see or mind.
func folded(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.Join(strings.Fields(shown(name)), " ")))
}

// narrow turns the full-width forms of East Asian keyboards into ASCII.
func narrow(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// holdsDecimal is true of "about 44.7".
func holdsDecimal(cell string) bool {
	return slices.ContainsFunc(strings.Fields(cell), func(word string) bool {
		return isNumber(word) && strings.ContainsAny(word, ".,")
	})
}

func isMissing(cell string) bool {
	return strings.HasPrefix(cell, unusable) || among(missingWords, cell)
}

// meantAsNumber is true of numbers and of "2O.5", "<0.1" and "12 MPa", but not
// of dates, times, "x1" or "28-day strength".
func meantAsNumber(cell string) bool {
	switch {
	case !strings.ContainsFunc(cell, isDigit), strings.HasPrefix(cell, unusable):
		return false
	case isNumber(cell):
		return true
	case isDate(cell), isUnit(cell):
		return false
	}
	letters := 0
	for _, r := range cell {
		if unicode.IsLetter(r) && !strings.ContainsRune("OoIl", r) {
			letters++
		}
	}
	if rest := strings.TrimLeft(cell, "0123456789.,<>≤≥~+-− "); rest != cell && isUnit(rest) {
		return true
	}
	label := strings.TrimRight(cell, "0123456789_- ")
	startsWithWord := len(cell)-len(strings.TrimLeftFunc(cell, unicode.IsLetter)) > 1
	isLabel := label == "#" || letters > 0 && (startsWithWord || strings.TrimFunc(label, unicode.IsLetter) == "")
	return letters <= 1 && !isLabel
}

func isDate(cell string) bool {
	return strings.Count(cell, "-") >= 2 || strings.Count(cell, "/") >= 2 || strings.Contains(cell, ":") ||
		strings.Count(cell, ".") == 2 && len(cell) >= 8
}

func isUnit(cell string) bool {
	if strings.IndexAny(cell, "([") == 0 && strings.LastIndexAny(cell, ")]") == len(cell)-1 {
		return !isNumber(cell[1 : len(cell)-1]) // accountants write -5 as (5)
	}
	parts := strings.FieldsFunc(strings.TrimPrefix(cell, "1/"), func(r rune) bool { return strings.ContainsRune("/*·", r) })
	return len(parts) > 0 && !slices.ContainsFunc(parts, func(part string) bool {
		return !among(unitWords, strings.TrimRight(part, "^234²³"))
	})
}

// isFormats knows the row of widths and types, such as "5s 10d 8n", in RDB files.
func (r row) isFormats() bool {
	return len(r.cells) > 1 && !slices.ContainsFunc(r.cells, func(cell string) bool {
		kind := strings.TrimLeftFunc(cell, isDigit)
		return kind == cell || !among(" s d n ", kind)
	})
}

func (r row) isUnits() bool {
	return r.isFormats() || (r.cell(r.width()-1) == "-" && strings.Trim(r.cell(0), "-") == "" || slices.ContainsFunc(r.cells, isUnit)) &&
		!slices.ContainsFunc(r.cells[min(1, len(r.cells)-1):], func(cell string) bool { return cell != "" && cell != "-" && !isUnit(cell) })
}

// isRule is true of a line drawn with dashes or the like.
func (r row) isRule() bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Trim(cell, "-=_+:| ") != "" }) &&
		slices.ContainsFunc(r.cells, func(cell string) bool { return len(cell) >= 3 })
}
