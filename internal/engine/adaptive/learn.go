package adaptive

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/gaussian"
	"github.com/pfail/pfail/internal/numeric/random"
)

// leastSize is the fewest effective failures by which a trial can be judged.
const leastSize = 10

// Powers of the regions' shares: trials must see every region, and the estimate the
// large ones most.
const trialPower, finalPower = 0.3, 0.7

// learned is a density, with what its trials showed.
type learned struct {
	density     *gaussian.Mixture // nil if no trial found a failure
	regions     aims
	probability float64
	size        float64 // effective failures of the last trial
	samples     int     // of that trial
	efficiency  float64 // effective failures for each sample, after any tilt
}

// learn improves the density by cross-entropy steps on trial samples, which do
// not enter the estimate.
func (a *analysis) learn(ctx context.Context, regions aims) (l learned, err error) {
	const (
		mostTrials     = 4
		goodEfficiency = 0.12
		goodForAims    = 0.08 // the least of several, and a review follows
	)
	before, trials := a.model.Calls, 0
	for trials < mostTrials {
		size := max(2*a.unit, 32*regions.mostRegions())
		if trials > 1 && l.size < 2*leastSize { // too few to learn from, or to judge by
			size *= 2
		}
		size = min(size, a.callsLeft()/4)
		if size < leastUnit/2 {
			break
		}
		trial := weighted.New(a.model, regions.density(trialPower), weighted.Sobols(1, a.model.Dim, random.Derive(a.Seed, "trial", trials)))
		trial.Stage, trial.KeepAll = "fitting the density", true
		if err := trial.ExtendTo(ctx, size); err != nil {
			return l, err
		}
		if trials++; trial.EffectiveSize() == 0 {
			break
		}
		previous, effective := l.size, 0.0
		regions, effective = a.refit(regions, trial.Failures)
		l = learned{
			density: regions.density(finalPower), regions: regions, probability: trial.Probability(),
			size: trial.EffectiveSize(), samples: size, efficiency: effective / float64(size),
		}
		// The first trial is not yet aimed where a tilt points.
		good := a.Tilt == nil && l.efficiency >= goodEfficiency || a.Tilt != nil && trials > 1 && l.efficiency >= goodForAims
		if hopeless := trials > 2 && l.size < min(leastSize, 1.2*previous); good || hopeless {
			break
		}
	}
	if l.density != nil {
		a.note(fmt.Sprintf("Fitted an importance density (Gaussians: %d) in %d calls.", len(slices.Concat(regions...)), a.model.Calls-before))
	}
	return l, nil
}

// subsetMissesFailure reports whether subset simulation is blind to what matters
// here, and so is nothing to fall back on.
func (a *analysis) subsetMissesFailure(l learned) bool {
	explored := a.Simulation.Estimate
	return explored.Status != pfail.OK || a.newRegions > 0 && max(l.probability, a.likeliest) > explored.Probability
}

// distrust returns the reason that subset simulation is the safer estimator, or "".
func (a *analysis) distrust(l learned) string {
	// Below this efficiency subset simulation costs less for the same error.
	const leastEfficiency, mostUncovered = 0.015, 0.15
	switch {
	case l.density == nil:
		return "trials of an importance density found no failure"
	case a.subsetMissesFailure(l):
		return ""
	case max(l.efficiency, l.size/float64(l.samples)) < leastEfficiency || l.size < leastSize:
		return fmt.Sprintf("the importance weights were poor (%.1f%% effective)", 100*l.efficiency)
	case a.uncovered(l) > mostUncovered:
		return "the importance density missed failures that the exploration had found"
	}
	return ""
}

// uncovered returns the share of the explored failures that the density would
// hardly ever draw.
func (a *analysis) uncovered(l learned) (share float64) {
	const heavy = 200 // times pf
	points := search.FailedPoints(a.Simulation)
	logDensity := make([]float64, len(points.Weights))
	l.density.LogDensity(logDensity, mat.NewDense(len(logDensity), points.Dim, points.U))
	for k, value := range logDensity {
		if gaussian.LogStandard(points.U[k*points.Dim:][:points.Dim])-value > math.Log(heavy*l.probability) {
			share += 1 / float64(len(logDensity))
		}
	}
	return share
}
