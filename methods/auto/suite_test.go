package auto_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/subset"
)

// BenchmarkSuite takes each iteration as a seed: run it with -benchtime 400x.
func BenchmarkSuite(b *testing.B) {
	plain := func(ctx context.Context, problem pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := subset.Run(ctx, problem, subset.Settings{Seed: seed})
		return r.Estimate, err
	}
	for _, c := range slices.Concat(problems.Suite(), problems.Hard()) {
		for i, method := range []problems.Estimator{estimator(auto.Settings{}), plain} {
			b.Run(c.Name+[]string{"/auto", "/subset"}[i], func(b *testing.B) {
				score, err := c.Score(b.Context(), max(2, b.N), method)
				require.NoError(b, err)
				b.ReportMetric(score.UnitError, "unit-error")
				b.ReportMetric(score.Coverage, "coverage")
				b.ReportMetric(score.Calls, "calls")
			})
		}
	}
}
