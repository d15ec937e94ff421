package analysis

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/study/internal/datafile"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// rankedColumn is a column of a file, and the first variable that reads it.
type rankedColumn struct {
	variable int
	lines    []int
	ranks    []float64
}

// dependenceWarnings name columns of the same rows that plainly correlate, and are taken as independent.
func dependenceWarnings(s *studyfile.Study) (warnings []string) {
	// The chance of a false alarm is shared among all the pairs.
	const falseAlarms, leastCorrelation, mostWarnings = 0.005, 0.2, 5
	tables, pairs := columnsByTable(s), 0
	for _, columns := range tables {
		pairs += len(columns) * (len(columns) - 1) / 2
	}
	for _, columns := range tables {
		for k, b := range columns {
			for _, a := range columns[:k] {
				r, n := rankCorrelation(a, b)
				if isPlain := math.Abs(r) > leastCorrelation && chanceOf(r, n) < falseAlarms/float64(pairs); !isPlain || arePaired(s, a.variable, b.variable) {
					continue
				}
				if len(warnings) == mostWarnings {
					return append(warnings, "more columns correlate than are named here")
				}
				warnings = append(warnings, fmt.Sprintf(
					"%[1]s and %[2]s correlate in their rows (rank correlation %.2[3]f), but are taken as independent, which can make pf far too high or too low; "+
						"add a [[correlation]] with between = [%[1]q, %[2]q] and from_data = true", s.Variables[a.variable].Name, s.Variables[b.variable].Name, r))
			}
		}
	}
	return warnings
}

// arePaired also knows a pair of other variables that read the same two columns.
func arePaired(s *studyfile.Study, a, b int) bool {
	alike := func(i, j int) bool {
		return slices.Equal(s.Variables[i].Data.Column.Values, s.Variables[j].Data.Column.Values)
	}
	return slices.ContainsFunc(s.Pairs, func(p [2]int) bool { return alike(p[0], a) && alike(p[1], b) || alike(p[0], b) && alike(p[1], a) })
}

func columnsByTable(s *studyfile.Study) (tables [][]rankedColumn) {
	places, seen := map[[2]string]int{}, map[string]bool{}
	for i, v := range s.Variables {
		if v.Data == nil || v.Data.Path == "" {
			continue
		}
		column := v.Data.Column
		table := [2]string{filepath.Clean(v.Data.Path), column.Sheet}
		identity := fmt.Sprintf("%q %q %d", table, column.Name, column.Lines[0])
		if seen[identity] {
			continue
		}
		if _, known := places[table]; !known {
			places[table], tables = len(tables), append(tables, nil)
		}
		seen[identity], tables[places[table]] = true, append(tables[places[table]], newRankedColumn(i, column))
	}
	return tables
}

func newRankedColumn(variable int, column datafile.Column) rankedColumn {
	const enough = 5000 // to see any correlation that matters
	values := column.Values[:min(len(column.Values), enough)]
	c, sorted := rankedColumn{variable: variable, lines: column.Lines[:len(values)]}, slices.Sorted(slices.Values(values))
	for _, x := range values {
		below, _ := slices.BinarySearch(sorted, x)
		upTo, _ := slices.BinarySearch(sorted, math.Nextafter(x, math.Inf(1)))
		c.ranks = append(c.ranks, float64(below+upTo)/2)
	}
	return c
}

// rankCorrelation is over the n lines that both columns have. It is NaN where it cannot tell.
func rankCorrelation(a, b rankedColumn) (r float64, n int) {
	var x, y []float64
	for i, line := range a.lines {
		if j, shared := slices.BinarySearch(b.lines, line); shared {
			x, y = append(x, a.ranks[i]), append(y, b.ranks[j])
		}
	}
	if len(x) < 3 {
		return math.NaN(), len(x)
	}
	return stat.Correlation(x, y, nil), len(x)
}

// chanceOf is the two-sided probability of such a correlation between independent columns.
// Student's approximation is too small for few rows, which have only n! orders.
func chanceOf(r float64, n int) float64 {
	return mathext.RegIncBeta(float64(n-2)/2, 0.5, max(0, 1-r*r)) + 2*float64(n)/math.Gamma(float64(n+1))
}
