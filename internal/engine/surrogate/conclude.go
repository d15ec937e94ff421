package surrogate

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/weighted"
	"github.com/pfail/pfail/internal/numeric/random"
)

func (l *learner) conclude(ctx context.Context, d doubt, converged bool) (o Outcome, err error) {
	if o.Outcome, err = l.analyze(ctx, 0, "estimate", l.TargetCoV/4); err != nil {
		return Outcome{}, err
	}
	o.Searched = false // only the surrogate was
	o.U, o.G, o.Warnings, o.Range = l.u, l.g, nil, pfail.Interval{Low: d.low, High: d.high}
	if scale := o.Probability / d.middle; scale > 0 && d.middle > 0 { // the last analysis is the more precise
		o.Range = pfail.Interval{Low: scale * d.low, High: min(1, scale*d.high)}
	}
	o.Notes = []string{fmt.Sprintf("Learned a kriging surrogate from %d calls.", l.model.Calls)}
	if d.high > 0 {
		o.Notes[0] += fmt.Sprintf(" Its doubt leaves pf between %.2e and %.2e.", o.Range.Low, o.Range.High)
	}
	switch {
	case d.high == 0 && converged:
		o.Status, o.Interval = pfail.NoFailureFound, interval.None()
		o.Warnings = []string{"no failure found, and the surrogate sees none; that is no proof, so check with the auto method"}
	case math.IsNaN(o.Probability) || d.middle == 0:
		o.Status, o.Probability, o.CoV, o.Interval = pfail.NotConverged, math.NaN(), math.NaN(), o.Range
		if d.high == 0 {
			o.Interval = interval.None()
		}
	default:
		o.SurrogateCoV = max((d.high-d.low)/d.middle/(2*margin), min(d.cov, 10))
		o.Interval = pfail.Interval{Low: o.Interval.Low * d.low / d.middle, High: min(1, o.Interval.High*d.high/d.middle)}
		if o.Status = pfail.OK; !converged || o.CoV > 2*l.TargetCoV {
			o.Status = pfail.NotConverged
		}
		if o.CoV = math.Hypot(o.CoV, o.SurrogateCoV); l.Correction > 0 {
			err = l.correct(ctx, &o, d)
		}
	}
	o.Calls = l.model.Calls
	o.Warnings = append(o.Warnings, l.warnings(o.Status)...)
	return o, err
}

func (l *learner) warnings(status pfail.Status) (warnings []string) {
	if status == pfail.NotConverged {
		warnings = append(warnings, fmt.Sprintf(
			"the surrogate is still in doubt after %d model calls, so go by the range at most; allow more calls (up to %d), or use the auto method if g has jumps or noise",
			l.model.Calls, largestDesign))
	}
	if l.model.Dim > usefulVariables {
		warnings = append(warnings, fmt.Sprintf(
			"with more than %d variables, kriging needs many calls and can be sure of a wrong answer; check with a correction or with the auto method", usefulVariables))
	}
	if l.undefined {
		warnings = append(warnings, "the model is NaN at some extreme inputs; the surrogate takes it to go on smoothly there")
	}
	return append(warnings, l.model.WarnOfSeries()...)
}

// correct samples the model itself, wherever the surrogate fails or might. The
// same samples of the surrogate serve as a control variate, so that only the
// points on which the two disagree add to the error.
func (l *learner) correct(ctx context.Context, o *Outcome, d doubt) error {
	if d.outer.Density == nil {
		o.Status = pfail.NotConverged
		o.Warnings = append(o.Warnings, "no importance density fits the surrogate's failure region, so it could not be corrected")
		return nil
	}
	surrogate, err := limitstate.New(l.problem(0))
	if err != nil {
		return err
	}
	var samplers [2]*weighted.Sampler
	var estimates [2]pfail.Estimate
	for i, model := range []*limitstate.Evaluator{l.model, surrogate} {
		samplers[i] = weighted.New(model, d.outer.Density, weighted.Sobols(weighted.Replicates, model.Dim, random.Derive(l.Seed, "correction", 0)))
		samplers[i].KeepAll = true
		if estimates[i], err = samplers[i].Finish(ctx, l.Correction, 0, l.Correction); err != nil {
			return err
		}
	}
	exact := samplers[0]
	differences := make([]float64, weighted.Replicates)
	for i, sign := range []float64{1, -1} {
		for k, w := range samplers[i].Failures.Weights {
			differences[samplers[i].Failures.Replicate[k]] += sign * w / float64(exact.Each)
		}
	}
	shift, sd := stat.MeanStdDev(differences, nil)
	before, sampling := o.Estimate, math.Sqrt(max(0, o.CoV*o.CoV-o.SurrogateCoV*o.SurrogateCoV))
	o.Estimate, o.Sampler, o.SurrogateCoV = estimates[0], exact, 0
	// One point stands for the disagreements that were not met.
	deviation := math.Hypot(math.Hypot(sd/math.Sqrt(weighted.Replicates), before.Probability*sampling), exact.LargestShare()*exact.Probability())
	if p := before.Probability + shift; l.tilt == nil && p > 0 && o.Status == pfail.OK {
		o.Probability, o.CoV = min(p, 1), deviation/p
		o.Interval = weighted.Interval(o.Probability, o.CoV)
	}
	o.Notes = append(o.Notes, fmt.Sprintf("Corrected it by %d importance samples of the model, from %.2e to %.2e.", exact.Size(), before.Probability, o.Probability))
	if o.Interval.Low > before.Interval.High || o.Interval.High < before.Interval.Low {
		o.Warnings = append(o.Warnings, "the model disagrees with the surrogate beyond its stated doubt, so the surrogate may also have missed a failure region")
	}
	return nil
}
