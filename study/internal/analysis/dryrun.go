package analysis

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Trial is one evaluation at the mean point. Of the solver's part, a plain
// formula has only G.
type Trial struct {
	solver.Trial
	Point    []Coordinate
	Written  []Line
	Warnings []string
}

// Coordinate is a variable's value in a trial.
type Coordinate struct {
	Name  string
	Value float64
	Basis string // "mean", "median" or "mean of the data"
}

// Line is a line of a template with its gaps filled.
type Line struct {
	File   string
	Number int
	Text   string
}

// DryRun evaluates the mean point. With an error, the Trial tells how far it came.
func (a *Analysis) DryRun(ctx context.Context) (trial Trial, err error) {
	trial.Warnings = a.warnings
	var x []float64
	for _, v := range a.Study.Variables {
		c := center(v)
		trial.Point, x = append(trial.Point, c), append(x, c.Value)
	}
	if a.solver == nil {
		g := []float64{math.NaN()}
		err = a.problem.Model.Evaluate(ctx, mat.NewDense(1, len(x), x), g)
		trial.G = g[0]
	} else {
		trial.Trial, err = a.solver.DryRun(ctx, x)
		for _, template := range a.Study.Solver.Templates {
			trial.Written = append(trial.Written, filledLines(template, trial.Folder)...)
		}
	}
	if err == nil && math.IsNaN(trial.G) {
		err = &pfail.ModelError{X: x, Names: a.problem.Names, Err: pfail.ErrNaN}
	}
	if trial.G <= 0 {
		trial.Warnings = append(slices.Clone(a.warnings), "the structure fails at the mean point; check the units, and that failure is g <= 0")
	}
	return trial, a.locate(err)
}

func center(v studyfile.Variable) Coordinate {
	if v.Data != nil {
		return Coordinate{v.Name, v.Data.Column.Sample().Mean, "mean of the data"}
	}
	if mean, _ := v.Known.Moments(); !math.IsInf(mean, 0) && !math.IsNaN(mean) {
		return Coordinate{v.Name, mean, "mean"}
	}
	return Coordinate{v.Name, v.Known.Quantile(0.5), "median"}
}

// filledLines reads a template's lines with gaps back from a run's folder. There
// are none if the folder or the file is gone.
func filledLines(template, folder string) (lines []Line) {
	name := filepath.Base(template)
	source, sourceErr := os.ReadFile(template)
	copied, copyErr := os.ReadFile(filepath.Join(folder, name))
	if folder == "" || sourceErr != nil || copyErr != nil {
		return nil
	}
	written := strings.Split(string(copied), "\n")
	for i, text := range strings.Split(string(source), "\n") {
		if strings.Contains(text, "{{") && i < len(written) {
			lines = append(lines, Line{name, i + 1, strings.TrimSuffix(written[i], "\r")})
		}
	}
	return lines
}
