package mcmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed   uint64
	Kernel Kernel // default Stretch
	Draws  int    // kept from each chain; default 1000
	Warmup int    // steps that tune the kernel and are dropped; default 200
	Thin   int    // steps for each draw kept; default 1
}

// Result holds the draws of [Run].
type Result struct {
	Chains     []*mat.Dense // a row for each draw
	Acceptance float64      // share of the proposals accepted after the warm-up
}

// Component returns the draws of variable i, a slice for each chain, or nil if
// there is no such variable.
func (r Result) Component(i int) [][]float64 {
	var draws [][]float64
	for _, chain := range r.Chains {
		if chain != nil && i >= 0 && i < chain.RawMatrix().Cols {
			draws = append(draws, mat.Col(nil, i, chain))
		}
	}
	return draws
}

// mostValues keeps a mistaken setting from exhausting memory: 8 GB of draws.
const mostValues = 1_000_000_000

func (s *Settings) complete(chains, dim int) error {
	s.Kernel = cmp.Or(s.Kernel, Stretch)
	return cmp.Or(
		s.Kernel.validate(),
		s.Kernel.validateChains(chains, dim),
		invalid.Count("Draws", &s.Draws, 1000, 1, mostValues/(chains*dim)),
		invalid.Count("Warmup", &s.Warmup, 200, 1, mostValues),
		invalid.Count("Thin", &s.Thin, 1, 1, mostValues),
	)
}

// Run samples the density exp(logDensity), with a chain starting from each row
// of start. logDensity is -Inf outside the support and is called from one
// goroutine; NaN, +Inf or a panic is an error.
func Run(ctx context.Context, logDensity func(x []float64) float64, start *mat.Dense, settings Settings) (result Result, err error) {
	defer parallel.Recover(&err)
	if logDensity == nil || start == nil || start.IsEmpty() {
		return Result{}, invalid.Input("Run", errors.New("needs a log density and at least one starting point"))
	}
	chains, dim := start.Dims()
	if err := settings.complete(chains, dim); err != nil {
		return Result{}, err
	}
	e, err := newEnsemble(logDensity, start, settings.Kernel, random.New(settings.Seed, "mcmc", 0))
	if err != nil {
		return Result{}, err
	}
	if _, err := e.advance(ctx, settings.Warmup, true); err != nil {
		return Result{}, err
	}
	draws, acceptance := make([]*mat.Dense, chains), 0.0
	for chain := range draws {
		draws[chain] = mat.NewDense(settings.Draws, dim, nil)
	}
	for draw := range settings.Draws {
		rate, err := e.advance(ctx, settings.Thin, false)
		if err != nil {
			return Result{}, err
		}
		acceptance += rate
		for chain := range draws {
			copy(draws[chain].RawRowView(draw), e.states.RawRowView(chain))
		}
	}
	return Result{Chains: draws, Acceptance: acceptance / float64(settings.Draws)}, nil
}

// spansSpace reports whether the rows of points lie in no common hyperplane,
// whatever the columns' units.
func spansSpace(points *mat.Dense) bool {
	rows, dim := points.Dims()
	offsets := mat.NewDense(rows, dim, nil)
	for i := range dim {
		largest := 0.0
		for row := range rows {
			largest = max(largest, math.Abs(points.At(row, i)-points.At(0, i)))
		}
		if !(largest > 0) || math.IsInf(largest, 0) {
			return false
		}
		for row := range rows {
			offsets.Set(row, i, (points.At(row, i)-points.At(0, i))/largest)
		}
	}
	var svd mat.SVD
	return svd.Factorize(offsets, mat.SVDNone) && svd.Rank(1e-13) == dim
}

func densityError(value float64, x []float64) error {
	return invalid.Input("logDensity", fmt.Errorf("is %v at %v", value, x))
}
