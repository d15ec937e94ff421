package kriging_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/kriging"
)

func run(tb testing.TB, problem pfail.Problem, settings kriging.Settings) kriging.Result {
	tb.Helper()
	r, err := kriging.Run(tb.Context(), problem, settings)
	require.NoError(tb, err)
	return r
}

func TestFewCallsGiveTheTruth(t *testing.T) {
	for _, c := range []problems.Case{problems.Named("four-branch"), problems.Named("RP28"), problems.Foundation()} {
		for _, learning := range []kriging.Learning{kriging.U, kriging.EFF} {
			r := run(t, c.Problem, kriging.Settings{Learning: learning})
			assert.Equal(t, pfail.OK, r.Status, c.Name)
			assert.InEpsilon(t, c.Probability, r.Probability, 0.03, c.Name)
			assert.True(t, r.Interval.Contains(c.Probability), c.Name)
			assert.Less(t, r.Calls, 160, c.Name)
			assert.Len(t, r.G, r.Calls)
		}
	}
}

func TestRoundedOutputs(t *testing.T) {
	c := problems.Plate()
	c.Model = pfail.Func(func(x []float64) float64 { return math.Round(1e4*problems.PlateMargin(x)) / 1e4 })
	r := run(t, c.Problem, kriging.Settings{})
	assert.Equal(t, pfail.OK, r.Status)
	assert.InEpsilon(t, c.Probability, r.Probability, 0.03)
}

func TestSpentBudgetGivesARange(t *testing.T) {
	c := problems.Linear(2, 1.5)
	g := c.Model.(pfail.Func)
	c.Model = pfail.Func(func(u []float64) float64 { return math.Copysign(1, g(u)) })
	r := run(t, c.Problem, kriging.Settings{MaxCalls: 30})
	assert.Equal(t, pfail.NotConverged, r.Status)
	assert.Equal(t, 30, r.Calls)
	assert.True(t, r.Interval.Contains(c.Probability))
}

func TestCorrectionRemovesTheBiasOfAPoorSurrogate(t *testing.T) {
	c := problems.Named("RP53")
	score := func(correction int) problems.Score {
		s, err := c.Score(t.Context(), 40, func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
			r, err := kriging.Run(ctx, problem, kriging.Settings{Seed: seed, MaxCalls: 16 + correction, Correction: correction})
			return r.Estimate, err
		})
		require.NoError(t, err)
		return s
	}
	raw, corrected := score(0), score(1024)
	assert.InDelta(t, 1, corrected.Ratio, 4*corrected.RatioError)
	assert.Greater(t, corrected.Coverage, 0.85)
	assert.Less(t, corrected.CoV, raw.CoV/2)
}

type batchRecorder struct {
	pfail.Model
	sizes []int
}

func (b *batchRecorder) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	b.sizes = append(b.sizes, len(g))
	return b.Model.Evaluate(ctx, x, g)
}

func TestBatchesKeepWorkersBusyAndWorkersChangeNothing(t *testing.T) {
	problem := problems.Named("RP22").Problem
	model := &batchRecorder{Model: problem.Model}
	problem.Model = model
	many := run(t, problem, kriging.Settings{Batch: 7})
	assert.Equal(t, 7, model.sizes[len(model.sizes)-1])
	one, err := kriging.Run(pfail.WithWorkers(t.Context(), 1), problem, kriging.Settings{Batch: 7})
	require.NoError(t, err)
	assert.Equal(t, one.Estimate, many.Estimate)
}

func TestCertainImpossibleAndUndefined(t *testing.T) {
	constant := func(g float64) pfail.Problem { return problems.Standard(2, func([]float64) float64 { return g }) }
	assert.InDelta(t, 1, run(t, constant(-1), kriging.Settings{}).Probability, 1e-9)
	assert.Equal(t, pfail.NoFailureFound, run(t, constant(1), kriging.Settings{}).Status)
	_, err := kriging.Run(t.Context(), constant(math.NaN()), kriging.Settings{})
	require.ErrorIs(t, err, pfail.ErrNaN)
	_, err = kriging.Run(t.Context(), problems.Linear(101, 3).Problem, kriging.Settings{})
	require.ErrorIs(t, err, pfail.ErrInvalid)
	assert.Contains(t, fmt.Sprint(run(t, problems.Linear(21, 2).Problem, kriging.Settings{MaxCalls: 30}).Warnings), "more than 20 variables")
}

func BenchmarkRun(b *testing.B) {
	for _, c := range []problems.Case{problems.Named("four-branch"), problems.Foundation(), problems.Linear(10, 4), problems.Linear(20, 4), problems.Linear(30, 4)} {
		b.Run(fmt.Sprintf("%s/variables=%d", c.Name, c.Inputs.Dim()), func(b *testing.B) {
			var r kriging.Result
			for b.Loop() {
				r = run(b, c.Problem, kriging.Settings{})
			}
			b.ReportMetric(float64(r.Calls), "calls")
			b.ReportMetric(r.Probability/c.Probability, "of-truth")
		})
	}
}

func ExampleRun() {
	problem := pfail.Problem{
		Inputs: distributions.Independent(distributions.Normal{Mean: 35, SD: 3}, distributions.Normal{Mean: 10, SD: 4}),
		Model:  pfail.Func(func(x []float64) float64 { return x[0] - x[1] }),
	}
	result, err := kriging.Run(context.Background(), problem, kriging.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("reliability index %.1f, in under 50 calls: %t\n", result.Beta(), result.Calls < 50)
	// Output: reliability index 5.0, in under 50 calls: true
}
