package datafile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// absentWords leave out "n.d.", which often means too small to detect.
const absentWords = " na n/a n.a. n.a nan #n/a - -- – — − "

// missingCodes are the user's own ways to write that there is no value.
type missingCodes struct {
	numbers []float64
	words   []string
}

func newMissingCodes(codes []string) (m missingCodes) {
	for _, code := range codes {
		if x, ok := parsePlain(strings.TrimSpace(code)); ok {
			m.numbers = append(m.numbers, x)
		} else {
			m.words = append(m.words, folded(code))
		}
	}
	return m
}

func (m missingCodes) covers(cell string, mark byte) bool {
	cell = strings.TrimPrefix(cell, errorCell)
	if cell == "" || !isDigit(rune(cell[len(cell)-1])) && among(absentWords, cell) || m.words != nil && slices.Contains(m.words, folded(cell)) {
		return true
	}
	if m.numbers == nil {
		return false
	}
	x, ok := parseNumber(cell, mark)
	return ok && slices.Contains(m.numbers, x)
}

// looksLikeCode is true of -1, -999, 9999.9, -999.25, -8888 and the limits of 16-bit integers.
func looksLikeCode(x float64) bool {
	size := math.Abs(x)
	if size < 99 {
		return x == -1 || x == -9 || x == -9.99 || x == -88
	}
	whole := int64(min(size, 1e15))
	if last := whole % 100; last != 99 && last != 88 {
		return size == 32767 || size == 32768 || size == 65535
	}
	digits := strconv.FormatInt(whole, 10)
	fraction := strings.TrimPrefix(strconv.FormatFloat(size, 'f', -1, 64), digits)
	return (strings.Trim(digits, "9") == "" || x < 0 && strings.Trim(digits, "8") == "") && (strings.Trim(fraction, ".9") == "" || fraction == ".25")
}

// refuseCodes stops at a value that looks like a code and lies far from all that do not, and warns of less plain cases.
func (s *selection) refuseCodes(values []float64) error {
	const fewest, far = 3, 3
	var doubtful []int
	low, high, others := math.Inf(1), math.Inf(-1), 0
	for _, x := range values {
		if !looksLikeCode(x) {
			low, high, others = min(low, x), max(high, x), others+1
		}
	}
	for i, x := range values {
		distance := max(low-x, x-high)
		isFar := distance > far*(high-low) && distance > math.Abs(x)/3 && distance > 5 || x <= -99 && low >= 0
		if others < fewest || distance <= 0 {
			continue
		}
		if isFar && s.options.Missing == nil { // one who lists the codes may know better
			return s.errorAt(s.rows[i].line, fmt.Sprintf(
				"%[1]g lies far from the other values (%[2]g to %[3]g), and looks like a code for no value; list it as missing = [%[1]g] (--missing=%[1]g), or correct it; if it is a measurement, set missing = [\"NA\"] (--missing=NA)", x, low, high))
		}
		if isFar || math.Abs(x) >= 9999 || math.Abs(x) >= 99 && distance > high-low || x < 0 && low > (high-low)/2 {
			doubtful = append(doubtful, s.rows[i].line)
		}
	}
	if doubtful == nil && s.options.Upper == "" && s.options.Count == "" {
		doubtful = s.farOut(values)
	}
	s.warnLines("values that lie far from the others may be codes for no value; if so, list them in missing", doubtful)
	return nil
}

// farOut returns the lines of the least or the greatest value, if no long tail could explain it.
func (s *selection) farOut(values []float64) (lines []int) {
	const fewest, far = 5, 5
	for _, extreme := range []float64{slices.Min(values), slices.Max(values)} {
		low, high := math.Inf(1), math.Inf(-1)
		var at []int
		for i, x := range values {
			if x == extreme {
				at = append(at, s.rows[i].line)
			} else {
				low, high = min(low, x), max(high, x)
			}
		}
		if others := len(values) - len(at); others < max(fewest, len(at)) || low == high {
			continue
		}
		distance, span := max(low-extreme, extreme-high), high-low
		isFar := distance > far*span && distance > max(math.Abs(low), math.Abs(high))/2
		switch {
		case low > 0 && extreme > high:
			isFar = isFar && math.Log(extreme/high) > min(far*math.Log(high/low), math.Log(1e6))
		case low > 0 && extreme <= 0:
			isFar = distance > 2*span
		}
		if isFar {
			lines = append(lines, at...)
		}
	}
	slices.Sort(lines)
	return lines
}
