package extrapolation

import (
	"fmt"
	"math"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/interval"
	"github.com/pfail/pfail/internal/numeric/special"
)

const (
	fewFailures   = 10   // below it a rate is too rough to fit
	mostUndefined = 0.02 // the share of a fitted scale's failures that may be NaN
	doubtfulFit   = 0.05 // significance at which the widest spread is left out
	rejectedFit   = 0.002
	wideInterval  = 30 // high over low
	voidInterval  = 1000
)

func (r *Result) conclude(seen *tally) {
	for j, scale := range seen.scales {
		r.Points = append(r.Points, Point{Scale: scale, Samples: seen.rays, Count: seen.count(j), Probability: seen.rate(j), Fitted: math.NaN()})
	}
	if seen.reentrant > 0 {
		r.Notes = append(r.Notes, "some samples turn safe as the spread grows, so each was evaluated at every scale")
	}
	fits, ok := fitRivals(seen, r.usable(seen))
	if !ok {
		r.count(seen)
		return
	}
	for fits.bucher.significance() < doubtfulFit {
		milder, ok := fitRivals(seen, fits.chosen[1:])
		if !ok {
			break
		}
		r.Notes = append(r.Notes, fmt.Sprintf("scale %.3g is left out, as the form does not fit with it", seen.scales[fits.chosen[0]]))
		fits = milder
	}
	r.extrapolate(seen, fits)
}

// usable returns the scales whose rates can be fitted.
func (r *Result) usable(seen *tally) (chosen []int) {
	for j, p := range r.Points {
		tainted := float64(seen.undefined[j]) > mostUndefined*float64(p.Count)
		if seen.undefined[j] > 0 {
			fate := "they count as failures"
			if tainted {
				fate = "the scale is left out"
			}
			r.Notes = append(r.Notes, fmt.Sprintf("%d samples gave NaN at scale %.3g; %s", seen.undefined[j], p.Scale, fate))
		}
		if !tainted && min(p.Count, p.Samples-p.Count) >= fewFailures {
			chosen = append(chosen, j)
		}
	}
	return chosen
}

// count concludes without a curve, from the true spread if that was sampled.
func (r *Result) count(seen *tally) {
	last := r.Points[len(r.Points)-1]
	r.Estimate = pfail.Estimate{Probability: math.NaN(), CoV: math.NaN(), Interval: interval.None(), Status: pfail.NotConverged}
	if last.Scale < 1 {
		r.warn(fmt.Sprintf("fewer than %d scales have enough failed and safe samples to fit; use other scales or more calls", leastScales))
		return
	}
	r.Notes = append(r.Notes, "nothing is extrapolated: the result is the count at the true spread")
	r.Interval = interval.Binomial(last.Count, last.Samples)
	if last.Count == 0 {
		r.Status = pfail.NoFailureFound
		r.warn(fmt.Sprintf("no curve could be fitted and none of %d samples failed, so pf is below %.2g; use more calls or another method", seen.rays, r.Interval.High))
		return
	}
	r.Status, r.Probability, r.CoV = pfail.OK, last.Probability, math.Sqrt((1-last.Probability)/float64(last.Count))
	if last.Count < fewFailures {
		r.warn(fmt.Sprintf("no curve could be fitted and only %d of %d samples failed, so go by the interval; use more calls or another method", last.Count, last.Samples))
	}
}

func (r *Result) extrapolate(seen *tally, fits rivals) {
	best, free := fits.best(seen), fits.laplace
	for j := range r.Points {
		r.Points[j].Fitted = special.NormalCDF(-best.beta(r.Points[j].Scale))
	}
	beta, sd := best.beta(1), math.Sqrt(seen.variance(fits.chosen, best.influence))
	student := interval.Student(float64(seen.rays/seen.blockSize - 1))
	low, high := beta, beta
	for _, c := range []curve{best, free} {
		lackOfFit := max(1, c.misfit/float64(c.freedom))
		reach := student * math.Sqrt(lackOfFit*seen.variance(fits.chosen, c.influence))
		low, high = min(low, c.beta(1)-reach), max(high, c.beta(1)+reach)
	}
	p := special.NormalCDF(-beta)
	r.Estimate = pfail.Estimate{
		Probability: p, CoV: sd / special.MillsRatio(beta), Status: pfail.OK,
		Interval: pfail.Interval{Low: special.NormalCDF(-high), High: special.NormalCDF(-low)},
	}
	if seen.reentrant > 0 {
		r.doubtShape()
	}
	r.check(best, fits.chosen)
}

// doubtShape deals with a failure region that rays leave again. The form can be far
// off for one, so only the count at the true spread can vouch for the curve.
func (r *Result) doubtShape() {
	last := r.Points[len(r.Points)-1]
	if last.Scale < 1 || last.Count < fewFailures {
		r.warn("the failure region is narrow or bounded, which the asymptotic form does not suit; check with another method")
		return
	}
	r.widen(interval.Binomial(last.Count, last.Samples))
}

func (r *Result) widen(to pfail.Interval) {
	r.Interval = pfail.Interval{Low: min(r.Interval.Low, to.Low), High: max(r.Interval.High, to.High)}
}

// check looks for signs that the curve is not to be trusted.
func (r *Result) check(best curve, chosen []int) {
	if best.significance() < rejectedFit {
		r.Status = pfail.NotConverged
		r.warn(fmt.Sprintf("the asymptotic form does not fit the failure rates (χ² = %.3g on %d degrees of freedom); use another method", best.misfit, best.freedom))
	}
	if r.Points[chosen[0]].Count <= r.Points[chosen[len(chosen)-1]].Count {
		r.Status = pfail.NotConverged
		r.warn("failure is no more common at a wider spread, as the asymptotic form supposes; use another method")
	}
	if last := r.Points[len(r.Points)-1]; last.Scale == 1 {
		if counted := interval.Binomial(last.Count, last.Samples); counted.Low > r.Interval.High || counted.High < r.Interval.Low {
			r.warn(fmt.Sprintf("%d of %d samples failed at the true spread, which disagrees with the curve; use another method", last.Count, last.Samples))
			r.widen(counted)
		}
	}
	if !(r.Interval.High < wideInterval*r.Interval.Low) {
		r.warn("the extrapolation is too long to fix the order of magnitude, so go by the interval; use more calls or another method")
	}
	if !(r.Interval.High < voidInterval*r.Interval.Low) {
		r.Status = pfail.NotConverged
	}
}

func (r *Result) warn(text string) { r.Warnings = append(r.Warnings, text) }
