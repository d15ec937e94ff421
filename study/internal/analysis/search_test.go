package analysis

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/study/internal/studyfile"
)

// analyzeFormula runs a formula of two standard normal variables, u and v.
func analyzeFormula(t *testing.T, formula, method, settings string) Outcome {
	t.Helper()
	text := ""
	for _, name := range []string{"u", "v"} {
		text += fmt.Sprintf("[[variable]]\nname = %q\ndistribution = \"normal\"\nmean = 0\nsd = 1\n", name)
	}
	text += fmt.Sprintf("[limit_state]\nformula = %q\n[analysis]\nmethod = %q\n%s\n", formula, method, settings)
	path := filepath.Join(t.TempDir(), "study.toml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	s, err := studyfile.Load(path)
	require.NoError(t, err)
	a, err := New(s, "")
	require.NoError(t, err)
	o, err := a.Run(t.Context(), 1)
	require.NoError(t, err)
	return o
}

func TestMissedRegionKeepsATargetFromBeingMet(t *testing.T) {
	// The truth is 3.2e-5, and g leads to a region of 2.9e-7.
	for _, method := range []string{"subset", "sequential"} {
		o := analyzeFormula(t, "min(5 - u, 1000 * (4 + v))", method, "target_pf = 1e-5")
		require.Less(t, o.Interval.High, 1e-5, method)
		assert.False(t, o.Searched, method)
		assert.NotEqual(t, Met, o.Target.Verdict, method)
		assert.Contains(t, fmt.Sprint(o.Warnings), "near v = -4", method)
	}
}

func TestOnlyATargetCostsASearch(t *testing.T) {
	for method, extra := range map[string]int{
		"subset": 256, "importance": 256, "cross_entropy": 256, "sequential": 256, "kriging": 64, "chaos": 256, "monte_carlo": 0, "form": 0, "sorm": 0,
	} {
		without, with := analyzeFormula(t, "3 - u - v/2", method, ""), analyzeFormula(t, "3 - u - v/2", method, "target_pf = 0.1")
		assert.Equal(t, without.Calls+extra, with.Calls, method)
		assert.Empty(t, with.Warnings, method)
		assert.Equal(t, method != "form" && method != "sorm", with.Searched, method)
	}
}

func TestSearchKeepsToMaxCalls(t *testing.T) {
	o := analyzeFormula(t, "3 - u", "importance", "target_pf = 0.1\nmax_calls = 1000")
	assert.LessOrEqual(t, o.Calls, 1000)
	assert.NotEqual(t, Met, o.Target.Verdict)
	assert.Contains(t, fmt.Sprint(o.Warnings), "not searched for")

	o = analyzeFormula(t, "3 - u", "extrapolation", "target_pf = 0.1\nmax_calls = 20000")
	assert.LessOrEqual(t, o.Calls, 20000)
	assert.Equal(t, Met, o.Target.Verdict)
}

func TestNoAnswerIsNotSearched(t *testing.T) {
	assert.False(t, analyzeFormula(t, "1 + exp(u + v)", "subset", "target_pf = 0.1").Searched)
}
