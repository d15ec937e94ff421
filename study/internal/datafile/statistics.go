package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// figure is a number as it is written.
type figure struct {
	value float64
	step  float64 // the worth of its last digit
}

func parseFigure(cell string, mark byte) (figure, bool) {
	x, ok := parseNumber(cell, mark)
	if !ok {
		return figure{}, false
	}
	if strings.HasPrefix(cell, rawNumber) {
		cell, mark = strconv.FormatFloat(x, 'f', -1, 64), '.'
	}
	exponent := 0
	if at := strings.IndexAny(cell, "eED"); at >= 0 {
		exponent, _ = strconv.Atoi(cell[at+1:]) // parseNumber has accepted it
		cell = cell[:at]
	}
	if at := strings.IndexByte(cell, mark); at >= 0 {
		exponent -= len(cell) - at - 1
	}
	return figure{x, math.Pow10(exponent)}, true
}

// parseDecorated reads the first number of "3.5 %", "387 ± 14" or "n = 10".
func parseDecorated(cell string, mark byte) (figure, bool) {
	if strings.HasPrefix(cell, unusable) {
		return figure{}, false
	}
	cell = strings.TrimLeft(cell[strings.LastIndexAny(cell, "=:")+1:], " ±(")
	end := strings.IndexFunc(cell, func(r rune) bool { return !isDigit(r) && !strings.ContainsRune(".,-−", r) })
	if end < 0 {
		end = len(cell)
	}
	return parseFigure(cell[:end], mark)
}

type statistic int

const (
	ofMean statistic = iota
	ofSum
	ofCount
	ofSD
	ofCoV
	ofVariance
	ofStandardError
	ofRange
	ofMinimum
	ofMaximum
	ofMedian
	ofLowerQuartile
	ofUpperQuartile
	statistics
)

// isOrder is true of the statistics that a repeated measurement equals.
func (s statistic) isOrder() bool { return s >= ofMinimum }

// mostSorted bounds the cost of medians, which longer series go without.
const mostSorted = 5000

// series holds the running statistics of a column.
type series struct {
	n, ties                  int
	mean, squares, low, high float64
	step                     float64 // of its finest figure
	grid                     float64 // the largest step that all differences are multiples of
	sorted                   []float64
}

func (s *series) add(f figure) {
	x := f.value
	if s.n++; s.n == 1 {
		s.low, s.high, s.step = x, x, f.step
	}
	if s.n <= mostSorted {
		s.grid = commonStep(s.grid, math.Abs(x-s.low), min(s.step, f.step))
	}
	delta := x - s.mean
	s.mean += delta / float64(s.n)
	s.squares += delta * (x - s.mean)
	s.low, s.high, s.step = min(s.low, x), max(s.high, x), min(s.step, f.step)
	if s.n <= mostSorted {
		at, tied := slices.BinarySearch(s.sorted, x)
		if s.sorted = slices.Insert(s.sorted, at, x); tied {
			s.ties++
		}
	}
}

// commonStep is Euclid's algorithm for multiples of unit.
func commonStep(a, b, unit float64) float64 {
	a, b = math.Round(a/unit), math.Round(b/unit)
	if isExact := a+b < 1<<53; !isExact {
		return unit
	}
	for b > 0 {
		a, b = b, math.Mod(a, b)
	}
	return a * unit
}

func (s *series) sd() float64 { return math.Sqrt(s.squares / float64(s.n-1)) }

func (s *series) quantile(p float64) float64 {
	if s.n > mostSorted {
		return math.NaN()
	}
	at, fraction := math.Modf(p * float64(s.n-1))
	return s.sorted[int(at)]*(1-fraction) + s.sorted[int(at)+1]*fraction
}

// shows reports whether f is the statistic, in any usual form, to the digits that f has.
// Machines work from more digits than they print, so the values' own rounding is allowed for.
func (s *series) shows(which statistic, f figure) bool {
	n, sd := float64(s.n), s.sd()
	ofAll, blur := sd*math.Sqrt((n-1)/n), min(s.step/math.Sqrt(n), sd/50)
	near := func(x, blur float64) bool {
		return !math.IsInf(x+blur, 0) && math.Abs(f.value-x) <= f.step/2+blur+1e-9*math.Abs(x)
	}
	if f.value == 0 && sd > 0 && which > ofSum && !which.isOrder() {
		return false // no one rounds a spread away
	}
	switch which {
	case ofMean:
		return near(s.mean, blur)
	case ofSum:
		return near(s.mean*n, blur*n)
	case ofCount:
		return f.value == n
	case ofSD:
		return near(sd, blur) || near(ofAll, blur)
	case ofCoV:
		m := math.Abs(s.mean)
		return m > blur && (near(100*sd/m, 100*blur/m) || near(100*ofAll/m, 100*blur/m) || near(sd/m, blur/m) || near(ofAll/m, blur/m))
	case ofVariance:
		return near(sd*sd, 2*sd*blur) || near(ofAll*ofAll, 2*sd*blur)
	case ofStandardError:
		return near(sd/math.Sqrt(n), blur/math.Sqrt(n))
	case ofRange:
		return near(s.high-s.low, 2*blur)
	case ofMinimum:
		return near(s.low, 0)
	case ofMaximum:
		return near(s.high, 0)
	case ofMedian:
		return near(s.quantile(0.5), blur)
	case ofLowerQuartile:
		return near(s.quantile(0.25), blur)
	default:
		return near(s.quantile(0.75), blur)
	}
}

// chance is a generous probability that one more measurement equals some statistic as
// closely as f does. It takes Student's t with three degrees of freedom for the measurement.
func (s *series) chance(f figure) float64 {
	const rivals = 4 // statistics and forms that would have done as well
	if s.low == s.high {
		return 1
	}
	width := max(f.step, s.step) + s.step/math.Sqrt(float64(s.n))
	if offset := math.Remainder(f.value-s.low, s.grid); math.Abs(offset) < s.step/2 {
		width = max(width, s.grid)
	}
	spread := max(s.sd(), width)
	z := (f.value - s.mean) / spread
	tail := 1 + z*z/3
	p := 0.37 * width / spread / (tail * tail)
	if math.Abs(z) < 3 {
		// Skewed values crowd near zero, and coarse ones repeat.
		p = max(p, 0.2*width/max(math.Abs(f.value), width), float64(s.ties)/float64(rivals*len(s.sorted)))
	}
	return min(1, rivals*p)
}
