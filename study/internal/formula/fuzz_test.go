package formula_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/study/internal/formula"
)

func FuzzCompile(f *testing.F) {
	f.Add("a = sqrt(x)/2e3 # note\nmax(a, -y^2, pi) > 1 ? x : (y +\n c)")
	f.Fuzz(func(t *testing.T, source string) {
		program, err := formula.Compile(source, xy, map[string]float64{"c": 2})
		if err != nil {
			var located *formula.Error
			require.ErrorAs(t, err, &located)
			return
		}
		require.NoError(t, program.Evaluate(t.Context(), mat.NewDense(1, 2, []float64{1, 2}), []float64{0}))
	})
}
