package report

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/printable"
	"github.com/pfail/pfail/study/internal/analysis"
)

// Candidates writes CSV with a row for each candidate: its pf, and each variable's
// family and parameters, and each pair's correlation.
// A cell is empty where a number is unknown or does not apply.
func Candidates(w io.Writer, o analysis.Outcome) error {
	if o.Imprecise == nil || len(o.Fits) == 0 {
		return invalid.Input("candidates", errors.New("there are none, as no variable is known from data"))
	}
	header := []string{"candidate", "status", "pf", "beta", "cov", "effective_size", "resolved"}
	parameters := make([][]string, len(o.Fits))
	for i, fit := range o.Fits {
		parameters[i] = parameterNames(fit)
		for _, name := range slices.Concat([]string{"family", "shift"}, parameters[i]) {
			header = append(header, textCell(fit.Name+"."+name))
		}
	}
	for _, p := range o.Pairs {
		header = append(header, textCell(p.Names[0]+"."+p.Names[1]+".correlation"))
	}
	return writeCSV(w, header, len(o.Fits[0].Origins), func(j int) []string {
		row := []string{strconv.Itoa(j + 1), string(o.Status), "", "", "", "", ""}
		if j < len(o.Imprecise.Candidates) {
			c := o.Imprecise.Candidates[j]
			row = append(row[:2], numberCell(c.Probability), numberCell(pfail.Beta(c.Probability)),
				numberCell(c.CoV), numberCell(c.EffectiveSize), strconv.FormatBool(c.Resolved()))
		}
		for i, fit := range o.Fits {
			row = append(row, drawCells(fit, j, parameters[i])...)
		}
		for _, p := range o.Pairs {
			row = append(row, numberCell(p.Correlations[j]))
		}
		return row
	})
}

// parameterNames lists the parameters of all the families, each once.
func parameterNames(fit analysis.Fit) (names []string) {
	for _, f := range fit.Fits {
		names = append(names, f.Family.Params...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func drawCells(fit analysis.Fit, candidate int, parameters []string) []string {
	draw, cells := fit.Origins[candidate], make([]string, len(parameters))
	for _, f := range fit.Fits {
		if f.Family.Name == draw.Family {
			for k, name := range f.Family.Params {
				cells[slices.Index(parameters, name)] = numberCell(draw.Params[k])
			}
		}
	}
	return append([]string{textCell(draw.Family), numberCell(fit.Shift)}, cells...)
}

// Failures writes CSV with a row for each failure sample, and a column for each
// named variable. With no samples, there is only the header.
func Failures(w io.Writer, names []string, o analysis.Outcome) error {
	samples, rows := failureSamples(o), 0
	if samples != nil {
		var columns int
		if rows, columns = samples.Dims(); columns != len(names) {
			return fmt.Errorf("the failure samples have %d variables, but there are %d names", columns, len(names))
		}
	}
	return writeCSV(w, each(names, textCell), rows, func(i int) []string { return each(samples.RawRowView(i), numberCell) })
}

func failureSamples(o analysis.Outcome) *mat.Dense {
	if o.Failures == nil {
		return nil
	}
	return o.Failures()
}

func writeCSV(w io.Writer, header []string, rows int, row func(int) []string) error {
	table := csv.NewWriter(w)
	err := table.Write(header)
	for i := 0; i < rows && err == nil; i++ {
		err = table.Write(row(i))
	}
	table.Flush()
	return table.Error()
}

// numberCell leaves out infinities too: a spreadsheet reads +Inf as a formula.
func numberCell(x float64) string {
	if !finite(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// textCell puts an apostrophe before what a spreadsheet would take for a formula.
// In some locales a cell also starts after a semicolon or a tab.
func textCell(text string) string {
	var cell strings.Builder
	atStart := true
	for _, r := range printable.Text(text) {
		if atStart && strings.ContainsRune("=+-@＝＋－＠", r) {
			cell.WriteByte('\'')
		}
		cell.WriteRune(r)
		atStart = strings.ContainsRune(";\t\n", r) || atStart && (unicode.IsSpace(r) || r == '"')
	}
	return cell.String()
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func each[From, To string | float64](values []From, f func(From) To) []To {
	mapped := make([]To, len(values))
	for i, v := range values {
		mapped[i] = f(v)
	}
	return mapped
}
