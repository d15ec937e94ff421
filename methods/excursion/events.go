package excursion

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// events are the elementary failures of one analyzed system: half-spaces of the
// excitation. Event i is response i too high, and event Responses+i too low.
type events struct {
	problem      Problem
	means, sds   []float64
	coefficients *mat.Dense
	betas        []float64 // distance of each half-space from the origin
	nearest      float64
	cumulative   []float64 // running sum of their probabilities
}

func newEvents(p Problem) *events {
	count := 2 * p.Responses
	if p.OneSided {
		count = p.Responses
	}
	return &events{
		problem: p, means: make([]float64, p.Responses), sds: make([]float64, p.Responses),
		coefficients: mat.NewDense(p.Responses, p.Excitations, nil),
		betas:        make([]float64, count), cumulative: make([]float64, count),
	}
}

// analyze makes one call of the system, and finds its events.
func (e *events) analyze(ctx context.Context, parameters []float64) (err error) {
	defer func() {
		if err != nil && ctx.Err() == nil && len(parameters) > 0 {
			err = &pfail.ModelError{X: slices.Clone(parameters), Err: err}
		}
	}()
	defer parallel.Recover(&err)
	clear(e.means)
	e.coefficients.Zero()
	if err := e.problem.Model.Analyze(ctx, slices.Clone(parameters), e.means, e.coefficients); err != nil {
		return err
	}
	for i, mean := range e.means {
		row := e.coefficients.RawRowView(i)
		sd := math.Sqrt(vector.Dot(row, row))
		if math.IsNaN(mean+sd) || math.IsInf(mean+sd, 0) {
			return fmt.Errorf("response %d has mean %g and standard deviation %g: %w", i, mean, sd, pfail.ErrNaN)
		}
		e.sds[i], e.betas[i] = sd, distance(e.problem.Threshold-mean, sd)
		if !e.problem.OneSided {
			e.betas[len(e.means)+i] = distance(e.problem.Threshold+mean, sd)
		}
	}
	e.accumulate()
	return nil
}

func distance(margin, sd float64) float64 {
	if sd == 0 && margin == 0 {
		return math.Inf(-1) // reaching the threshold is failure
	}
	return margin / sd
}

func (e *events) accumulate() {
	e.nearest = slices.Min(e.betas)
	// Farther events are under e⁻⁴⁰ of the nearest, and would be lost in the sum.
	reach, sum := math.Sqrt(max(e.nearest, 0)*e.nearest+80), 0.0
	for i, beta := range e.betas {
		if beta < reach {
			sum += special.NormalCDF(-beta)
		}
		e.cumulative[i] = sum
	}
}

func (e *events) total() float64 { return e.cumulative[len(e.cumulative)-1] }

// logBound returns the log of an upper bound on pf. Where that underflows, the
// nearest event still tells the pilot which way to go.
func (e *events) logBound() float64 {
	return min(0, max(special.Log(e.total()), special.LogNormalCDF(-e.nearest)))
}

// sample returns Au and Beck's unbiased estimate of pf from one excitation, which
// it draws into z. The uniform numbers choose an event and the depth within it.
func (e *events) sample(choice, depth float64, stream *random.Stream, z []float64) float64 {
	const smallest = 1e-280 // leaves room to multiply by the uniform numbers
	if math.IsInf(e.nearest, -1) {
		return 1
	}
	if e.total() < smallest {
		return 0
	}
	event := sort.SearchFloat64s(e.cumulative, choice*e.total())
	chosen := event % len(e.means)
	along := -special.NormalQuantile(depth * special.NormalCDF(-e.betas[event]))
	if event != chosen {
		along = -along
	}
	stream.Normals(z)
	row, sd := e.coefficients.RawRowView(chosen), e.sds[chosen]
	vector.AddScaled(z, row, (along-vector.Dot(row, z)/sd)/sd)
	occurred := 1 // the chosen event, whatever the rounding
	for i, mean := range e.means {
		response := mean + vector.Dot(z, e.coefficients.RawRowView(i))
		if i != chosen && (response >= e.problem.Threshold || !e.problem.OneSided && response <= -e.problem.Threshold) {
			occurred++
		}
	}
	return e.total() / float64(occurred)
}
