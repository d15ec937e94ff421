package evolution

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Numbers of crossings below which an estimate is doubtful, and useless.
const (
	soundCrossings  = 30
	usableCrossings = 5
)

// tally sums the points' solutions.
type tally struct {
	points, crossings int
	absorbedBy        []float64 // each time
	remaining         []float64 // in each cell
	absorbed, crossed [weighted.Replicates]float64
}

func newTally(times, cells int) *tally {
	return &tally{absorbedBy: make([]float64, times), remaining: make([]float64, cells)}
}

func (t *tally) add(replicate int, paths []path) {
	for i := range paths {
		p := &paths[i]
		t.points++
		t.absorbed[replicate] += p.absorbed
		vector.Add(t.absorbedBy, t.absorbedBy, p.absorbedBy)
		for k, mass := range p.mass {
			t.remaining[p.first+k] += mass
		}
		if p.crossed {
			t.crossings++
			t.crossed[replicate]++
		}
	}
}

func (t *tally) result(width float64) Result {
	points := float64(t.points)
	r := Result{Estimate: t.estimate(), Count: t.crossings}
	for _, absorbed := range t.absorbedBy {
		r.Reliability = append(r.Reliability, max(0, 1-absorbed/points))
	}
	for _, mass := range t.remaining {
		r.Density = append(r.Density, mass/points*float64(len(t.remaining))/width)
	}
	return r
}

func (t *tally) estimate() pfail.Estimate {
	e := pfail.Estimate{Calls: t.points, Status: pfail.OK}
	absorbed, crossings := vector.Sum(t.absorbed[:]), float64(t.crossings)
	if t.crossings == 0 || absorbed == 0 {
		e.Status, e.Probability, e.CoV, e.Interval = pfail.NoFailureFound, math.NaN(), math.NaN(), interval.Binomial(t.crossings, t.points)
		e.Warnings = []string{fmt.Sprintf("no failure found among %d points: pf is too small for them; raise Samples or use another method", t.points)}
		if t.crossings > 0 {
			e.Status, e.Warnings = pfail.NotConverged, []string{t.gridWarning(absorbed)}
		}
		return e
	}
	e.Probability = min(1, absorbed/float64(t.points))
	e.CoV = t.cov(t.absorbed[:])
	// The share of crossings has no grid error, so the interval reaches around it too.
	grid, exact := weighted.Interval(e.Probability, e.CoV), weighted.Interval(crossings/float64(t.points), t.cov(t.crossed[:]))
	e.Interval = pfail.Interval{Low: min(grid.Low, exact.Low), High: max(grid.High, exact.High)}
	if t.crossings < soundCrossings {
		e.Warnings = append(e.Warnings, fmt.Sprintf("only %d of %d points fail: pf is too small for them; raise Samples or use another method", t.crossings, t.points))
	}
	gridError := math.Abs(absorbed/crossings - 1)
	if gridError > max(e.CoV, 0.01) {
		e.Warnings = append(e.Warnings, t.gridWarning(absorbed))
	}
	if t.crossings < usableCrossings || gridError > max(2*e.CoV, 0.25) {
		e.Status = pfail.NotConverged
	}
	return e
}

// cov is never below the share of one point: even point sets can agree exactly, and
// still be a point off.
func (t *tally) cov(replicates []float64) float64 {
	mean, sd := stat.MeanStdDev(replicates, nil)
	return math.Hypot(sd/mean/math.Sqrt(weighted.Replicates), 1/float64(t.crossings))
}

func (t *tally) gridWarning(absorbed float64) string {
	return fmt.Sprintf("the grid is too coarse: it absorbed the probability of %.1f points, but %d left the safe range; raise Cells", absorbed, t.crossings)
}
