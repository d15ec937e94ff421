package analysis

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/methods/extrapolation"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{name: "extrapolation", rank: 100, keys: []string{"max_calls"}, precise: runExtrapolation, noFailures: true})

func runExtrapolation(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	if targetOf(s) > 0 { // it spends all that it is given, and the search for other regions comes after
		s.MaxCalls -= min(s.MaxCalls/4, search.UsualCalls(problem.Inputs.Dim()))
	}
	r, err := extrapolation.Run(ctx, problem, extrapolation.Settings{Seed: s.Seed, MaxCalls: s.MaxCalls})
	o, rows := Outcome{Estimate: r.Estimate, Notes: r.Notes}, [][]string{{"scale", "failed", "pf", "fitted"}}
	for _, p := range r.Points {
		rows = append(rows, []string{
			format.Fixed(p.Scale, 3), fmt.Sprintf("%d of %d", p.Count, p.Samples), format.Probability(p.Probability), format.Probability(p.Fitted),
		})
	}
	if len(r.Points) > 0 {
		o.Details = []Detail{{Tables: []format.Table{{Title: "Samples with the spreads divided by a scale", Rows: rows}}}}
	}
	return o, err
}
