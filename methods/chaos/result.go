package chaos

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/engine/limitstate"
)

const advice = "confirm pf by a method that samples the model itself"

func (a *analysis) result() Result {
	model, nan := a.design.model, math.NaN()
	r := Result{LeaveOneOut: nan, Mean: nan, SD: nan, Estimate: pfail.Estimate{
		Probability: nan, CoV: nan, Interval: interval.None(), Calls: model.Calls, Status: pfail.NotConverged,
	}}
	a.warnOfLimits(&r)
	if a.expansion == nil {
		return r
	}
	r.Expansion = physical{a.expansion, model.Problem.Inputs}
	r.Degree, r.Terms, r.LeaveOneOut = a.expansion.degree(), len(a.expansion.terms), a.expansion.leaveOneOut
	if a.tail.failures != nil && a.tail.Probability > 0 {
		r.failures = limitstate.Physical(model.Problem.Inputs, mat.DenseCopyOf(a.tail.failures).RawMatrix().Data)
		a.estimate(&r)
		a.checkTail(&r)
	} else {
		a.withoutFailure(&r)
	}
	a.describeSpread(&r)
	return r
}

func (r *Result) warn(text string) { r.Warnings = append(r.Warnings, text) }

func (a *analysis) warnOfLimits(r *Result) {
	d := a.design
	if d.model.Dim > usefulVariables {
		r.warn(fmt.Sprintf("with %d variables, more than %d, the expansion leaves out most interactions and its checks can miss a failure region; %s",
			d.model.Dim, usefulVariables, advice))
	}
	if n := d.count(func(p point) bool { return math.IsInf(p.g, 0) }); n > 0 {
		r.warn(fmt.Sprintf("g is infinite at %d of %d points, which no polynomial can follow; %s", n, r.Calls, advice))
	}
	if n := d.count(func(p point) bool { return math.IsNaN(p.g) }); n > 0 {
		r.warn(fmt.Sprintf("g is NaN at %d points far out in the tails, which were left out; if those are failures, pf may be too low", n))
	}
}

// estimate joins the errors of sampling and of the fit.
func (a *analysis) estimate(r *Result) {
	t, v := a.tail, a.validation
	r.Status, r.Probability, r.CoV, r.Interval = t.Status, t.Probability, t.CoV, t.Interval
	switch {
	case t.Probability == 1 && a.design.failed() == r.Calls: // the expansion is no better evidence of that than the calls
		n := a.design.count(func(p point) bool { return p.role == typicalPoint })
		r.Interval = interval.Binomial(n, n)
	case t.Probability == 1 && v.sdLog == 0:
		r.Status, r.CoV, r.Interval = pfail.NotConverged, math.NaN(), interval.None()
		r.warn("the expansion fails everywhere, but the model does not; " + advice)
	case finite(t.CoV):
		r.CoV = math.Hypot(t.CoV, v.sdLog)
		r.Interval = interval.Logarithmic(r.Probability, r.CoV, float64(min(v.probes-1, 15)))
	}
	r.Warnings = append(r.Warnings, a.design.model.WarnOfSeries()...)
	for _, warning := range t.Warnings {
		r.warn("in sampling the expansion, " + warning)
	}
	r.Notes = append(r.Notes, fmt.Sprintf(
		"Checked at %d new points near the failure boundary. The fit adds an error of %.2g%% to pf, and sampling the expansion %.2g%%.",
		v.probes, 100*v.sdLog, 100*t.CoV))
}

// checkTail tells whether the fit can be trusted in the tail.
func (a *analysis) checkTail(r *Result) {
	const doubtful, wrong, manyMissed = 0.2, 0.6, 3
	v := a.validation
	if v.local > doubtful {
		r.warn(fmt.Sprintf("the expansion cannot be trusted in the tail: its errors at the failure boundary change the local probability by a factor of about %.1f; %s",
			math.Exp(v.local), advice))
	}
	if v.missed > 0 {
		r.warn(fmt.Sprintf("the model fails at %d of the %d points where the expansion is clearly safe, so pf may be too low; %s",
			v.missed, a.design.count(func(p point) bool { return a.expansion.at(p.u)[0] > 0 }), advice))
	}
	if v.local > wrong || v.missed >= manyMissed {
		r.Status = pfail.NotConverged
	}
}

func (a *analysis) withoutFailure(r *Result) {
	if failed := a.design.failed(); failed > 0 {
		r.warn(fmt.Sprintf("the model fails at %d points, but no failure of the expansion was found; use a method that samples the model itself", failed))
		return
	}
	r.Status = pfail.NoFailureFound
	r.Interval = interval.Binomial(0, a.design.count(func(p point) bool { return p.role == typicalPoint }))
	r.warn(fmt.Sprintf("no failure found in the expansion or in %d model calls; the upper bound rests on the calls alone", r.Calls))
}
