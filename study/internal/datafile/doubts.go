package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// warnOfGroups looks for a column of labels, or stacked tables, that part the values into different populations.
func (s *selection) warnOfGroups(values []float64) {
	for j := range s.width() {
		if s.isRead(j) || !s.holdsLabels(j) {
			continue
		}
		group, fillsDown := "", j < s.values && s.rows[0].cell(j) != ""
		if means := differingMeans(values, func(i int) string {
			if cell := shown(s.rows[i].cell(j)); cell != "" || !fillsDown {
				group = cell
			}
			return group
		}); means != "" {
			s.warnings = append(s.warnings, fmt.Sprintf("column %q splits the values into groups with different means (%s); if they are not one population, choose one with where", s.name(j), means))
			return
		}
	}
	if s.tableStarts == nil {
		return
	}
	if means := differingMeans(values, func(i int) string {
		before, _ := slices.BinarySearch(s.tableStarts, s.rows[i].line)
		return fmt.Sprint("table ", before+1)
	}); means != "" {
		s.warnings = append(s.warnings, fmt.Sprintf("the stacked tables have different means (%s); if they are not one population, put each in a sheet or file of its own", means))
	}
}

// holdsLabels is true of a column with text, or with a few numbers before the values, such as grades 235 and 355.
func (s *selection) holdsLabels(column int) bool {
	const mostNumbers = 4
	numbers := map[string]bool{}
	for _, r := range s.rows[:min(len(s.rows), sampleRows)] {
		if cell := r.cell(column); isNumber(cell) {
			numbers[cell] = true
		} else if cell != "" {
			return true
		}
	}
	return column < s.values && s.counts < 0 && len(numbers) <= mostNumbers
}

// differingMeans lists the groups if they explain much of the spread, beyond what chance would.
func differingMeans(values []float64, groupOf func(int) string) string {
	const mostGroups, mostShown, leastShare, level = 50, 4, 1.0 / 3, 5e-4
	var names []string
	sums, counts := map[string]float64{}, map[string]float64{}
	for i, x := range values {
		name := groupOf(i)
		if counts[name] == 0 {
			if names = append(names, name); len(names) > min(mostGroups, len(values)/2) {
				return ""
			}
		}
		sums[name] += x
		counts[name]++
	}
	mean, variance := stat.MeanVariance(values, nil)
	n, k, between := float64(len(values)), float64(len(names)), 0.0
	var means []string
	for _, name := range names {
		offset := sums[name]/counts[name] - mean
		between += counts[name] * offset * offset
		means = append(means, fmt.Sprintf("%.30q %.4g", name, sums[name]/counts[name]))
	}
	// The share of the variance between groups has a beta distribution, as in the F test.
	share := min(1, between/(variance*(n-1)))
	if isPlain := k > 1 && share > leastShare && mathext.RegIncBeta((n-k)/2, (k-1)/2, 1-share) < level; !isPlain {
		return ""
	}
	if len(means) > mostShown {
		means = append(means[:mostShown], "...")
	}
	return strings.Join(means, ", ")
}

// warnOfRunOuts looks for a largest value that repeats far more than rounding makes the others do.
func (s *selection) warnOfRunOuts(values []float64) {
	const leastShare, overrun = 0.02, 1e-3
	largest := slices.Max(values)
	// Fatigue tests are stopped at a round number of cycles, or just past it, which two values do not hit by chance.
	stop := largest - math.Mod(largest, math.Pow10(int(math.Log10(largest)+1e-9)))
	isRound := largest >= 1e5 && largest < stop*(1+overrun) && (largest == stop || slices.Min(values) < stop/2)
	if isRound {
		largest = stop
	}
	var lines []int
	for i, x := range values {
		if x >= largest {
			lines = append(lines, s.rows[i].line)
		}
	}
	if len(lines) < 3-count(isRound) || float64(len(lines)) < leastShare*float64(len(values)) {
		return
	}
	uses, commonest := map[float64]int{}, 0
	for _, x := range values {
		if x < largest {
			uses[x]++
			commonest = max(commonest, uses[x])
		}
	}
	if len(uses) >= 3 && len(lines) > 2*commonest-count(isRound) {
		s.warnLines(fmt.Sprintf("%d values equal the largest, %g, as those of stopped tests do; if they are run-outs, mark them in a column and give it as censored", len(lines), largest), lines)
	}
}
