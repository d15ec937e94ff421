package solver_test

import (
	"context"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/solver"
	"github.com/pfail/pfail/subset"
)

// opaque is a wrapper that does not expose what is inside it.
type opaque struct{ pfail.Model }

// twoScales has its likeliest component, at beta 3, on the largest scale and nested.
// It calls onCall for each call of a component.
func twoScales(onCall func()) pfail.System {
	plane := func(i int, scale, beta float64) pfail.Model {
		return pfail.Func(func(u []float64) float64 { onCall(); return scale * (beta - u[i]) })
	}
	return pfail.Series(plane(0, 1, 4.5), pfail.Series(plane(1, 1e3, 5), plane(2, 1e6, 3)))
}

// withJournal hands use a problem of three variables whose model is journaled.
func withJournal(t *testing.T, path string, model pfail.Model, use func(pfail.Problem)) {
	t.Helper()
	j, err := solver.OpenJournal(path, "1", model)
	require.NoError(t, err)
	defer j.Close()
	problem := problems.Standard(3, nil)
	problem.Model = j
	use(problem)
}

func TestJournalExposesASeriesSystem(t *testing.T) {
	withJournal(t, filepath.Join(t.TempDir(), "journal.txt"), twoScales(func() {}), func(problem pfail.Problem) {
		r, err := form.Run(t.Context(), problem, form.Settings{})
		require.NoError(t, err)
		assert.InEpsilon(t, special.NormalCDF(-3), r.Probability, 0.01)
	})
}

func TestJournalKeepsComponentsApartAndRunsEachOnce(t *testing.T) {
	path, x := filepath.Join(t.TempDir(), "journal.txt"), mat.NewDense(2, 3, []float64{1, 1, 1, 0, 0, 0})
	var calls atomic.Int64
	for range 2 {
		withJournal(t, path, new(twoScales(func() { calls.Add(1) })), func(problem pfail.Problem) {
			branches, g := limitstate.Branches(problem.Model), make([]float64, 2)
			require.Len(t, branches, 3)
			for i, model := range []pfail.Model{branches[2], problem.Model, branches[0], branches[1]} {
				require.NoError(t, model.Evaluate(t.Context(), x, g))
				assert.Equal(t, [][]float64{{2e6, 3e6}, {3.5, 4.5}, {3.5, 4.5}, {4e3, 5e3}}[i], g)
			}
		})
		assert.EqualValues(t, 6, calls.Load())
	}
}

func TestJournalOfASystemResumes(t *testing.T) {
	plain := problems.Standard(3, nil)
	plain.Model = twoScales(func() {})
	unbroken, err := auto.Run(t.Context(), plain, auto.Settings{})
	require.NoError(t, err)

	path := filepath.Join(t.TempDir(), "journal.txt")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	system := twoScales(func() {
		if calls.Add(1) == 5000 { // among the components
			cancel()
		}
	})
	withJournal(t, path, system, func(problem pfail.Problem) {
		_, err := auto.Run(ctx, problem, auto.Settings{})
		require.ErrorIs(t, err, context.Canceled)
	})
	withJournal(t, path, system, func(problem pfail.Problem) {
		resumed, err := auto.Run(t.Context(), problem, auto.Settings{})
		require.NoError(t, err)
		assert.Equal(t, unbroken.Estimate, resumed.Estimate)
		assert.Equal(t, unbroken.Notes, resumed.Notes)
	})
}

func TestReplayWarnsOfAHiddenSeriesToo(t *testing.T) {
	system := twoScales(func() {})
	for name, c := range map[string]struct {
		inside  pfail.Model
		wrapped bool
	}{
		"inside the journal": {inside: opaque{system}},
		"in a component":     {inside: pfail.Series(system.Components[0], opaque{system.Components[1]})},
		"around the journal": {inside: system, wrapped: true},
	} {
		path := filepath.Join(t.TempDir(), "journal.txt")
		for range 2 {
			withJournal(t, path, c.inside, func(problem pfail.Problem) {
				if c.wrapped {
					problem.Model = opaque{problem.Model}
				}
				r, err := subset.Run(t.Context(), problem, subset.Settings{Samples: 200})
				require.NoError(t, err)
				assert.Contains(t, fmt.Sprint(r.Warnings), "hides its components", name)
			})
		}
	}
}

func TestSolverExposesItsSystemAndSharesRuns(t *testing.T) {
	settings := fakeSettings(t, true)
	column := func(i int) pfail.Model { return pfail.Func(func(row []float64) float64 { return row[i] }) }
	settings.LimitState = pfail.Series(column(0), pfail.Series(column(1), pfail.Func(func(row []float64) float64 { return -row[1] })))
	s, err := solver.Open(settings)
	require.NoError(t, err)
	defer s.Close()
	branches, g := limitstate.Branches(s), make([]float64, 1)
	require.Len(t, branches, 3)
	for i, model := range append(branches, s) {
		require.NoError(t, model.Evaluate(t.Context(), mat.NewDense(1, 1, []float64{3}), g))
		assert.Equal(t, []float64{[]float64{3, 6, -6, -6}[i]}, g)
	}
	assert.Equal(t, solver.Counts{Runs: 1, Reused: 3}, s.Counts())
}

func TestJournalRefusesWhatCannotBeEvaluated(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.txt")
	for _, model := range []pfail.Model{nil, (*pfail.System)(nil)} {
		_, err := solver.OpenJournal(path, "1", model)
		require.ErrorIs(t, err, pfail.ErrInvalid)
	}
	withJournal(t, path, pfail.Series(nil, nil), func(problem pfail.Problem) {
		require.ErrorContains(t, problem.Validate(), "component 0")
		require.ErrorIs(t, problem.Model.Evaluate(t.Context(), mat.NewDense(2, 3, nil), make([]float64, 1)), mat.ErrShape)
	})
}
