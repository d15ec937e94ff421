package solver_test

import (
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
)

// BenchmarkOverhead sets a whole run against starting the same tiny process alone.
// That has no pipes or files to pay for. The two alternate, so that a busy machine
// slows both.
func BenchmarkOverhead(b *testing.B) {
	settings := fakeSettings(b, false)
	settings.Command, settings.FailureText = []string{"cat", "deck.txt"}, nil
	settings.Outputs[0].Pattern = `(\S+)`
	s, err := solver.Open(settings)
	require.NoError(b, err)
	defer s.Close()
	cat, err := exec.LookPath("cat")
	require.NoError(b, err)
	ctx, x, g := pfail.WithWorkers(b.Context(), 1), mat.NewDense(100, 1, nil), make([]float64, 100)
	var alone, whole time.Duration
	for b.Loop() {
		x.Apply(func(row, _ int, _ float64) float64 { return float64(s.Counts().Runs + row) }, x)
		start := time.Now()
		require.NoError(b, s.Evaluate(ctx, x, g))
		middle := time.Now()
		for range g {
			require.NoError(b, exec.Command(cat, settings.Templates[0]).Run())
		}
		whole, alone = whole+middle.Sub(start), alone+time.Since(middle)
	}
	b.ReportMetric(float64(whole.Microseconds())/float64(s.Counts().Runs), "µs/run")
	b.ReportMetric(whole.Seconds()/alone.Seconds(), "times-alone")
}
