package analysis

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var _ = register(method{name: "sorm", rank: 60, keys: formKeys, precise: runSecondOrder, search: searchUseless, noFailures: true, usefulVariables: 100})

func runSecondOrder(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := form.SecondOrder(ctx, problem, formSettings(s))
	return Outcome{Estimate: r.Estimate, Details: append([]Detail{secondOrderDetail(r)}, designPointDetails(problem.Names, r.DesignPoints)...)}, err
}

func secondOrderDetail(r form.SecondOrderResult) Detail {
	curvatures := []format.Number{}
	for _, curvature := range r.Curvatures {
		curvatures = append(curvatures, format.Number(curvature))
	}
	detail := Detail{Key: "sorm", JSON: format.JSON(struct {
		Breitung     format.Number   `json:"breitung"`
		Hohenbichler format.Number   `json:"hohenbichler"`
		Tvedt        format.Number   `json:"tvedt"`
		Curvatures   []format.Number `json:"curvatures"`
	}{format.Number(r.Breitung), format.Number(r.Hohenbichler), format.Number(r.Tvedt), curvatures})}
	row := func(name string, pf float64) []string {
		return []string{name, format.Probability(pf), format.Fixed(pfail.Beta(pf), 3)}
	}
	if len(r.DesignPoints) > 0 {
		detail.Tables = []format.Table{{Title: "Second-order formulas", Rows: [][]string{
			{"formula", "pf", "reliability index"}, row("Breitung", r.Breitung), row("Hohenbichler", r.Hohenbichler), row("Tvedt", r.Tvedt),
		}}}
	}
	return detail
}
