package analysis

import (
	"context"
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/studyfile"
)

var formKeys = []string{"starts", "step", "characteristic", "max_calls"}

var _ = register(method{name: "form", rank: 50, keys: formKeys, precise: runFirstOrder, search: searchUseless, noFailures: true})

func runFirstOrder(ctx context.Context, problem pfail.Problem, s studyfile.Analysis) (Outcome, error) {
	r, err := form.Run(ctx, problem, formSettings(s))
	return Outcome{Estimate: r.Estimate, Details: designPointDetails(problem.Names, r.DesignPoints)}, err
}

func formSettings(s studyfile.Analysis) form.Settings {
	return form.Settings{Seed: s.Seed, Starts: s.Starts, Step: s.Step, MaxCalls: s.MaxCalls, Characteristic: s.Characteristic}
}

func designPointDetails(names []string, points []form.DesignPoint) []Detail {
	type valueJSON struct {
		Value         format.Number `json:"value"`
		Alpha         format.Number `json:"alpha"`
		Importance    format.Number `json:"importance"`
		PartialFactor format.Number `json:"partial_factor"`
	}
	type pointJSON struct {
		Beta      format.Number        `json:"beta"`
		Variables map[string]valueJSON `json:"variables"`
	}
	if len(points) == 0 {
		return nil
	}
	var list []pointJSON
	var tables []format.Table
	for k, point := range points {
		values, rows := map[string]valueJSON{}, [][]string{{"variable", "design value", "alpha", "importance", "partial factor"}}
		for i, alpha := range point.Alpha {
			x, factor := point.X[i], point.PartialFactors[i]
			values[names[i]] = valueJSON{format.Number(x), format.Number(alpha), format.Number(alpha * alpha), format.Number(factor)}
			rows = append(rows, []string{names[i], format.Value(x), format.Fixed(alpha, 3), format.Percent(alpha * alpha), format.Fixed(factor, 3)})
		}
		list = append(list, pointJSON{format.Number(point.Beta), values})
		tables = append(tables, format.Table{Title: fmt.Sprintf("Design point %d, at beta = %s", k+1, format.Fixed(point.Beta, 4)), Rows: rows})
	}
	return []Detail{{Key: "design_points", JSON: format.JSON(list), Tables: tables}}
}
