package frame_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/examples/internal/frame"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/montecarlo"
	"github.com/pfail/pfail/study"
	"github.com/pfail/pfail/subset"
)

// BenchmarkWorkers reports how many times as fast two workers are as one. They
// alternate, so that a busy machine slows both.
func BenchmarkWorkers(b *testing.B) {
	record, err := frame.Stored()
	require.NoError(b, err)
	problem := frame.Problem(record)
	speedUp(b, "frame/monte_carlo", func(ctx context.Context) error {
		_, err := montecarlo.Run(ctx, problem, montecarlo.Settings{})
		return err
	})
	speedUp(b, "frame/subset", func(ctx context.Context) error {
		_, err := subset.Run(ctx, problem, subset.Settings{Samples: 10_000})
		return err
	})
	speedUp(b, "frame/auto", func(ctx context.Context) error {
		_, err := auto.Run(ctx, problem, auto.Settings{})
		return err
	})
	cheapest, err := study.New(study.Definition{Formula: "3 - u", Variables: []study.Variable{{Name: "u", Distribution: distributions.Normal{SD: 1}}}})
	require.NoError(b, err)
	for _, settings := range []study.Settings{{Method: "monte_carlo"}, {Method: "subset", Samples: 10_000}, {Method: "auto"}} {
		speedUp(b, "formula/"+settings.Method, func(ctx context.Context) error {
			_, err := study.Run(ctx, cheapest, settings)
			return err
		})
	}
}

func speedUp(b *testing.B, name string, run func(context.Context) error) {
	b.Run(name, func(b *testing.B) {
		var took [2]time.Duration
		for b.Loop() {
			for _, i := range []int{0, 1, 1, 0} {
				start := time.Now()
				require.NoError(b, run(pfail.WithWorkers(b.Context(), i+1)))
				took[i] += time.Since(start)
			}
		}
		b.ReportMetric(took[0].Seconds()/took[1].Seconds(), "speed-up")
	})
}
