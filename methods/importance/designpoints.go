package importance

import (
	"cmp"
	"context"
	"math"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/methods/form"
)

// atDesignPoints searches for the design points, and samples around them.
func atDesignPoints(ctx context.Context, model *limitstate.Evaluator, settings Settings) (Result, error) {
	search := settings.Search
	search.Seed, search.MaxCalls = search.Seed+settings.Seed, min(cmp.Or(search.MaxCalls, math.MaxInt), settings.MaxCalls/2)
	search.DesignPointsOnly = true // sampling corrects for the shape
	found, err := form.Run(ctx, model.Problem, search)
	if err != nil || len(found.DesignPoints) == 0 {
		return Result{Estimate: found.Estimate}, err
	}
	model.Calls += found.Calls
	// Where the origin fails, the inputs' own density is about the best.
	settings.Density = gaussian.NewMixture([]gaussian.Component{gaussian.Unit(make([]float64, model.Dim), 1)})
	if nearest := found.DesignPoints[0].Beta; nearest > 0 {
		var components []gaussian.Component
		for _, point := range found.DesignPoints {
			share := math.Exp(special.LogNormalCDF(-point.Beta) - special.LogNormalCDF(-nearest))
			components = append(components, gaussian.Unit(point.Normal, max(share, 1e-4)))
		}
		settings.Density = gaussian.Defend(components, 0.7)
	}
	result, err := sample(ctx, model, settings)
	result.DesignPoints, result.Warnings = found.DesignPoints, append(found.Warnings, result.Warnings...)
	result.Warnings = model.WithHiddenSeriesWarning(result.Warnings)
	return result, err
}
