package chaos

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/numeric/quasi"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/special"
)

// role tells why a point was evaluated.
type role int

const (
	typicalPoint role = iota // follows the inputs' distribution
	probePoint               // lies near a predicted failure boundary
	scoutPoint               // lies far out, in any direction
	momentPoint              // lies where the variance of the moments' expansion was untested
)

type point struct {
	u    []float64
	g    float64 // NaN only far out
	role role
}

// design holds every call of the model, in standard normal space.
type design struct {
	model           *limitstate.Evaluator
	points          []point
	typical, scouts *quasi.Sobol
	stream          *random.Stream
}

func newDesign(model *limitstate.Evaluator, seed uint64) *design {
	return &design{
		model:   model,
		typical: quasi.NewSobol(model.Dim, random.New(seed, "chaos design", 0)),
		scouts:  quasi.NewSobol(model.Dim, random.New(seed, "chaos scouts", 0)),
		stream:  random.New(seed, "chaos probes", 0),
	}
}

// add evaluates the model at the points u.
func (d *design) add(ctx context.Context, u []float64, purpose role) ([]float64, error) {
	dim, evaluate := d.model.Dim, d.model.Evaluate
	if purpose == scoutPoint || purpose == momentPoint { // a model need not be defined so far out
		evaluate = d.model.Try
	}
	g := make([]float64, len(u)/dim)
	if err := evaluate(ctx, u, g); err != nil {
		return nil, err
	}
	for i := range g {
		d.points = append(d.points, point{u[i*dim:][:dim], g[i], purpose})
	}
	return g, nil
}

func (d *design) normals(set *quasi.Sobol, n int) []float64 {
	u := make([]float64, n*d.model.Dim)
	set.Fill(u)
	for i := range u {
		u[i] = special.NormalQuantile(u[i])
	}
	return u
}

func (d *design) addTypical(ctx context.Context, n int) error {
	_, err := d.add(ctx, d.normals(d.typical, n), typicalPoint)
	return err
}

const scoutRange = 1000

// addScouts looks for failure on spheres that leave between pf and pf/scoutRange
// outside them. A region that matters must reach inside those.
func (d *design) addScouts(ctx context.Context, n int, pf float64) error {
	if !(pf > 0) {
		pf = 1e-6
	}
	squaredRadius := distuv.ChiSquared{K: float64(d.model.Dim)}
	u := d.normals(d.scouts, n)
	for scout := range slices.Chunk(u, d.model.Dim) {
		outside := min(max(pf, 1e-12), 0.1) * math.Pow(scoutRange, -d.stream.Uniform())
		floats.Scale(math.Sqrt(squaredRadius.Quantile(1-outside))/floats.Norm(scout, 2), scout)
	}
	_, err := d.add(ctx, u, scoutPoint)
	return err
}

func (d *design) count(matches func(point) bool) (n int) {
	for _, p := range d.points {
		if matches(p) {
			n++
		}
	}
	return n
}

func (d *design) failed() int { return d.count(func(p point) bool { return p.g <= 0 }) }

// forMoments returns all points, each weighted by the probability that it stands
// for. Those far out weigh little, but a heavy tail has its variance there.
func (d *design) forMoments() data {
	rows, squaredRadius := data{forMoments: true}, distuv.ChiSquared{K: float64(d.model.Dim)}
	typical := float64(d.count(func(p point) bool { return p.role == typicalPoint }))
	// The far points are about even in the logarithm of the probability outside them.
	farDensity := (float64(len(d.points)) - typical) / math.Log(scoutRange)
	for _, p := range d.points {
		weight := 1 / typical
		if p.role != typicalPoint {
			weight = 1 / (typical + farDensity/squaredRadius.Survival(floats.Dot(p.u, p.u)))
		}
		if finite(p.g) && weight > 0 {
			rows.add(p, math.Sqrt(weight))
		}
	}
	return rows
}

// forTail returns the points with most weight where g is near zero. It leaves out
// the moment points, whose extreme values would bend the fit.
func (d *design) forTail() (rows data) {
	scales := [...]float64{typicalPoint: 0.5, probePoint: 1, scoutPoint: 0.1}
	var sizes []float64
	for _, p := range d.points {
		if p.role == typicalPoint && finite(p.g) && p.g != 0 {
			sizes = append(sizes, math.Abs(p.g))
		}
	}
	usual := 1.0
	if slices.Sort(sizes); len(sizes) > 0 {
		usual = sizes[len(sizes)/2]
	}
	for _, p := range d.points {
		if finite(p.g) && p.role != momentPoint {
			rows.add(p, scales[p.role]/min(1e6, math.Hypot(1, p.g/usual)))
		}
	}
	return rows
}

// missedBy counts the failed points that the expansion puts well on the safe side.
func (d *design) missedBy(e *expansion) int {
	const margin = 0.3 // in standard deviations
	return d.count(func(p point) bool {
		if !(p.g <= 0) || e.at(p.u)[0] <= 0 {
			return false
		}
		g, _, slope := e.tangent(p.u)
		return g > margin*slope
	})
}
