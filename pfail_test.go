package pfail_test

import (
	"context"
	"math"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/property"
)

func counting(rows int) *mat.Dense {
	x := mat.NewDense(rows, 1, nil)
	for i := range rows {
		x.Set(i, 0, float64(i))
	}
	return x
}

func TestFuncFillsEveryRowOnceWithAnyWorkers(t *testing.T) {
	ctx := t.Context()
	property.Check(t, func(t *rapid.T) {
		rows, workers := rapid.IntRange(1, 3000).Draw(t, "rows"), rapid.IntRange(1, 9).Draw(t, "workers")
		var calls atomic.Int64
		g := make([]float64, rows)
		model := pfail.Func(func(x []float64) float64 { calls.Add(1); return x[0] })
		require.NoError(t, model.Evaluate(pfail.WithWorkers(ctx, workers), counting(rows), g))
		assert.Equal(t, counting(rows).RawMatrix().Data, g)
		assert.EqualValues(t, rows, calls.Load())
	})
}

func TestPanicNamesTheFirstPointThatCausedIt(t *testing.T) {
	model := pfail.Func(func(x []float64) float64 {
		if x[0] >= 17 {
			panic("mesh is tangled")
		}
		return 1
	})
	for _, workers := range []int{1, 8} {
		var failure *pfail.ModelError
		err := model.Evaluate(pfail.WithWorkers(t.Context(), workers), counting(100), make([]float64, 100))
		require.ErrorAs(t, err, &failure)
		assert.EqualError(t, err, "panic: mesh is tangled at x[0] = 17")
	}
}

func TestFuncStopsWhenCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(pfail.WithWorkers(t.Context(), 1))
	defer cancel()
	calls := 0
	model := pfail.Func(func([]float64) float64 { calls++; cancel(); return 1 })
	require.ErrorIs(t, model.Evaluate(ctx, counting(100), make([]float64, 100)), context.Canceled)
	assert.Equal(t, 1, calls)
}

func TestValidateNamesTheCause(t *testing.T) {
	good, model := distributions.Independent(distributions.Normal{SD: 1}), pfail.Func(func([]float64) float64 { return 1 })
	for want, problem := range map[string]pfail.Problem{
		"Model":   {Inputs: good, Model: pfail.Func(nil)},
		"Inputs":  {Model: model},
		"2 names": {Inputs: good, Model: model, Names: []string{"a", "b"}},
		"span: ":  {Inputs: distributions.Independent(distributions.Normal{SD: -1}), Model: model, Names: []string{"span"}},
	} {
		require.ErrorIs(t, problem.Validate(), pfail.ErrInvalid)
		assert.ErrorContains(t, problem.Validate(), want)
	}
}

func TestBeta(t *testing.T) {
	assert.InDelta(t, 3, pfail.Beta(1.3498980316300946e-3), 1e-12)
	assert.True(t, math.IsInf(pfail.Beta(1), -1))
	assert.True(t, math.IsNaN(pfail.Beta(1.5)))
}

func TestLibraryImportsOnlyGonumAndSystemPackages(t *testing.T) {
	list := func(args ...string) []string {
		out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
		require.NoError(t, err)
		return strings.Fields(string(out))
	}
	library := list("-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./...")
	args := []string{"-deps", "-f", "{{with .Module}}{{.Path}}{{end}}"}
	for _, path := range library {
		if !strings.Contains(path, "/internal/") && !strings.HasSuffix(path, "/study") {
			args = append(args, path)
		}
	}
	modules := list(args...)
	require.Contains(t, modules, "gonum.org/v1/gonum")
	// gonum's optimizer itself imports x/tools.
	assert.Subset(t, []string{"github.com/pfail/pfail", "gonum.org/v1/gonum", "golang.org/x/sys", "golang.org/x/sync", "golang.org/x/tools"}, modules)
}

// The command can do nothing that an importer cannot.
func TestCommandUsesThePublicAPI(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{join .Imports " "}}`, "./cmd/pfail").Output()
	require.NoError(t, err)
	require.Contains(t, string(out), "pfail/study")
	for _, path := range strings.Fields(string(out)) {
		if strings.Contains(path, "/internal/") {
			assert.Contains(t, path, "/internal/userio/")
		}
	}
}
