package analysis

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/chaos"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{
	name: "chaos", rank: 120, keys: []string{"samples", "max_degree", "max_calls"}, precise: runChaos, usefulVariables: 20,
})

func runChaos(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := chaos.Run(ctx, problem, chaos.Settings{Seed: s.Seed, Samples: s.Samples, MaxCalls: s.MaxCalls, MaxDegree: s.MaxDegree})
	return Outcome{Estimate: r.Estimate, Notes: r.Notes, Details: []Detail{chaosDetail(problem.Names, r)}, Failures: r.Failures, fromSurrogate: true}, err
}

func chaosDetail(names []string, r chaos.Result) Detail {
	detail := Detail{Key: "chaos", JSON: format.JSON(struct {
		Degree      int                      `json:"degree"`
		Terms       int                      `json:"terms"`
		LeaveOneOut format.Number            `json:"leave_one_out"`
		Mean        format.Number            `json:"mean"`
		SD          format.Number            `json:"sd"`
		FirstOrder  map[string]format.Number `json:"first_order"`
		Total       map[string]format.Number `json:"total"`
	}{
		r.Degree, r.Terms, format.Number(r.LeaveOneOut), format.Number(r.Mean), format.Number(r.SD),
		format.ByName(names, r.FirstOrder), format.ByName(names, r.Total),
	})}
	if r.Total != nil {
		rows := [][]string{{"variable", "alone", "with interactions"}}
		for i, name := range names {
			rows = append(rows, []string{name, format.Percent(r.FirstOrder[i]), format.Percent(r.Total[i])})
		}
		detail.Tables = []format.Table{{Title: fmt.Sprintf("Shares of the variance of g (mean %s, sd %s)", format.Value(r.Mean), format.Value(r.SD)), Rows: rows}}
	}
	return detail
}
