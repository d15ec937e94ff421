package adaptive

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/gaussian"
	"github.com/pfail/pfail/internal/random"
	"github.com/pfail/pfail/internal/special"
	"github.com/pfail/pfail/internal/vector"
	"github.com/pfail/pfail/internal/weighted"
)

// exploredFailures returns the failed samples of the exploration's last level.
func (a *analysis) exploredFailures() *gaussian.Points {
	// A chain moves little in a level, and chains share ancestors.
	const chainDependence = 5
	levels := a.Simulation.Levels
	last, points := levels[len(levels)-1], &gaussian.Points{Dim: a.model.Dim}
	if len(levels) > 1 {
		points.Dependence = max(2, chainDependence*math.Sqrt(last.Probability/0.3))
	}
	for k, g := range last.G {
		if g <= 0 {
			points.U, points.Weights = append(points.U, last.Normal.RawRowView(k)...), append(points.Weights, 1)
		}
	}
	return points
}

// findRegions returns a component for each failure region, weighted by a guess
// at its share of pf.
func (a *analysis) findRegions(ctx context.Context) (regions []gaussian.Component, unfinished bool, err error) {
	s := scout{model: a.model, lastCall: a.model.Calls + min(a.callsLeft()/3, a.unit+min(400+40*a.model.Dim, 3300))}
	// With no failure to go by, it searches ever farther out.
	distances := []float64{3, 5, 7.5}
	if a.Status == pfail.OK {
		regions, distances = gaussian.Fit(a.exploredFailures(), nil), []float64{a.Beta()}
	}
	var explored [][]float64
	for _, region := range regions {
		explored = append(explored, region.Mean)
	}
	s.known = slices.Clone(explored)
	before := a.model.Calls
	for i, beta := range distances {
		if count := min(a.unit, standardUnit*2, (s.lastCall-a.model.Calls)*2/3); len(s.found) == 0 && count > 0 {
			s.beta = beta
			if err := s.search(ctx, count, random.New(a.Seed, "scouts", i)); err != nil {
				return nil, false, err
			}
		}
	}
	for _, edge := range s.found {
		distance := gaussian.Norm(edge)
		share := min(1, max(0.01, special.NormalCDF(-distance)/special.NormalCDF(-s.beta)))
		// The mean of a half-space lies a little beyond its edge.
		regions = append(regions, gaussian.Unit(scaled(edge, 1+1/(2+distance*distance)), share))
		if !beyondAny(explored, scaled(edge, 1.5)) {
			a.newRegions++
		}
	}
	a.note(fmt.Sprintf("Searched widely for other failure regions: %d found in %d calls.", a.newRegions, a.model.Calls-before))
	return regions, s.unfinished, nil
}

// learned is a density, with what its trials showed.
type learned struct {
	density     *gaussian.Mixture // nil if no trial found a failure
	probability float64
	size        float64 // effective failures of the last trial
	efficiency  float64 // size over that trial's samples
}

// learn improves the density by cross-entropy steps on trial samples, which do
// not enter the estimate.
func (a *analysis) learn(ctx context.Context, regions []gaussian.Component) (l learned, err error) {
	const (
		mostTrials = 4
		// Powers of the regions' shares: trials must see every region, and the
		// estimate the large ones most.
		trialPower, finalPower = 0.3, 0.7
	)
	before, trials := a.model.Calls, 0
	for trials < mostTrials {
		size := min(max(2*a.unit, 24*len(regions)), a.callsLeft()/4)
		if size < leastUnit/2 {
			break
		}
		trial := weighted.New(a.model, gaussian.Defend(regions, trialPower), weighted.Sobols(1, a.model.Dim, random.Derive(a.Seed, "trial", trials)))
		trial.Stage, trial.KeepAll = "fitting the density", true
		if err := trial.ExtendTo(ctx, size); err != nil {
			return l, err
		}
		if trials++; trial.EffectiveSize() == 0 {
			break
		}
		points := &gaussian.Points{Dim: a.model.Dim, U: trial.Failures.U, Weights: trial.Failures.Weights}
		if a.Tilt != nil {
			if err := a.Tilt(ctx, points.U, points.Weights); err != nil {
				return l, err
			}
		}
		previous := l.size
		regions = gaussian.Fit(points, regions)
		l = learned{density: gaussian.Defend(regions, finalPower), probability: trial.Probability(), size: trial.EffectiveSize()}
		l.efficiency = l.size / float64(size)
		total := vector.Sum(points.Weights)
		fitted := total * total / vector.Dot(points.Weights, points.Weights)
		if fitted >= float64(size)/7 && (a.Tilt == nil || trials > 1) || trials > 1 && a.Tilt == nil && l.size < 1.2*previous && l.size < 10 {
			break
		}
	}
	if l.density != nil {
		a.note(fmt.Sprintf("Fitted an importance density (Gaussians: %d) in %d calls.", len(regions), a.model.Calls-before))
	}
	return l, nil
}

// distrust returns the reason that subset simulation is the safer estimator, or "".
func (a *analysis) distrust(l learned) string {
	const (
		leastEfficiency = 0.03
		leastSize       = 6
	)
	explored := a.Simulation.Estimate
	switch {
	case l.density == nil:
		return "trials of an importance density found no failure"
	case explored.Status != pfail.OK || a.newRegions > 0 && l.probability > explored.Interval.High:
		return "" // subset simulation is blind to what matters here
	case l.efficiency < leastEfficiency || l.size < leastSize:
		return fmt.Sprintf("the importance weights were poor (%.1f%% effective)", 100*l.efficiency)
	case a.uncovered(l) > 0.15:
		return "the importance density missed failures that the exploration had found"
	}
	return ""
}

// uncovered returns the share of the explored failures that the density would
// hardly ever draw.
func (a *analysis) uncovered(l learned) (share float64) {
	const heavy = 200 // times pf
	points := a.exploredFailures()
	logDensity := make([]float64, len(points.Weights))
	l.density.LogDensity(logDensity, mat.NewDense(len(logDensity), points.Dim, points.U))
	for k, value := range logDensity {
		if gaussian.LogStandard(points.U[k*points.Dim:][:points.Dim])-value > math.Log(heavy*l.probability) {
			share += 1 / float64(len(logDensity))
		}
	}
	return share
}
