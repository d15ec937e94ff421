package inference

import (
	"math"

	"github.com/pfail/pfail/distributions"
)

// momentForm gives the members of a family by their mean and standard deviation.
type momentForm struct {
	positive bool // it takes only positive values
	params   func(mean, sd float64) (first, second float64, err error)
}

// byMoments holds the families in which a known spread leaves one parameter free.
var byMoments = map[string]momentForm{
	"normal": {false, func(mean, sd float64) (float64, float64, error) { return mean, sd, nil }},
	"lognormal": {true, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.LognormalFromMoments(mean, sd)
		return d.MeanLog, d.SDLog, err
	}},
	"gamma": {true, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.GammaFromMoments(mean, sd)
		return d.Shape, d.Scale, err
	}},
	"weibull": {true, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.WeibullFromMoments(mean, sd)
		return d.Shape, d.Scale, err
	}},
	"inverse_gaussian": {true, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.InverseGaussianFromMoments(mean, sd)
		return d.Mean, d.Shape, err
	}},
	"logistic": {false, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.LogisticFromMoments(mean, sd)
		return d.Location, d.Scale, err
	}},
	"gumbel_max": {false, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.GumbelMaxFromMoments(mean, sd)
		return d.Location, d.Scale, err
	}},
	"gumbel_min": {false, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.GumbelMinFromMoments(mean, sd)
		return d.Location, d.Scale, err
	}},
	"maxwell": {false, func(mean, sd float64) (float64, float64, error) {
		d, err := distributions.MaxwellFromMoments(mean, sd)
		return d.Location, d.Scale, err
	}},
}

// spikeCoV is where a family of positive values has become a spike at 0 with a faint tail.
// Behind a screen that tail can mimic the data, but ten times further it cannot be computed.
const spikeCoV = 100

// isSpike tells whether a known sd dwarfs the mean of a positive member.
func (k knowledge) isSpike(family Family, member distributions.Distribution) bool {
	if k.sd == 0 || !byMoments[family.Name].positive {
		return false
	}
	mean, _ := member.Moments()
	return k.sd > spikeCoV*mean
}

// spreadCoordinates is meanCoordinates around the member with the given parameters.
func (k knowledge) spreadCoordinates(family Family, center []float64) *model {
	mean, _ := family.New(center).Moments()
	return k.meanCoordinates(byMoments[family.Name], mean)
}

// meanCoordinates moves the mean in standard deviations or, where it must stay positive,
// its logarithm in steps of about that size.
func (k knowledge) meanCoordinates(form momentForm, center float64) *model {
	mostLogs := 30.0 // keeps the mean far from overflow
	if k.sd > 0 {
		mostLogs = scaleReach // a mean far below the sd leaves only a spike at 0
	}
	meanAt, reach := func(t float64) float64 { return center + k.sd*t }, float64(locationReach)
	if form.positive || k.cov > 0 {
		step := min(k.unitAt(center)/center, 1)
		meanAt, reach = func(t float64) float64 { return center * math.Exp(step*t) }, min(reach, mostLogs/step)
	}
	return &model{reach: []float64{reach}, fixed: 1, params: func(dst, theta []float64) {
		mean := meanAt(theta[0])
		var err error
		if dst[0], dst[1], err = form.params(mean, k.sd+k.cov*mean); err != nil || form.positive && k.sd > 10*spikeCoV*mean {
			dst[0], dst[1] = math.NaN(), math.NaN() // no member, so no likelihood
		}
	}}
}

// spreadStarts looks ever further from the mean of the data, whose member may not reach them all.
func (s *sample) spreadStarts(family Family) ([][]float64, error) {
	form, center := byMoments[family.Name], s.mean()
	switch {
	case !family.isBuiltIn():
		return nil, &ruledOut{-1, "a known spread cannot be imposed on a family of your own; build it into the family"}
	case family.tail != nil:
		return nil, &ruledOut{-1, "a known spread cannot be imposed on a family whose tail has a shape of its own"}
	case family.Name == "levy":
		return nil, &ruledOut{-1, "has no standard deviation, so it cannot have the known spread"}
	case form.params == nil:
		return nil, &ruledOut{-1, "its spread is tied to its mean, so it cannot be given a known one"}
	}
	if form.positive {
		if err := s.checkPositive(); err != nil {
			return nil, err
		}
		if center <= 0 { // a right-censored value has dragged it down
			center = s.lowest
		}
	}
	if s.cov > 0 && center <= 0 {
		return nil, &ruledOut{-1, "a known cov needs a positive mean, after any shift is taken off"}
	}
	const doublings = 40
	m := s.meanCoordinates(form, center)
	var best []float64
	highest := math.Inf(-1)
	for i := range doublings {
		for _, sign := range []float64{-1, 1} {
			params := m.paramsAt([]float64{sign * (math.Exp2(float64(i)) - 1)})
			if value := s.censored.few.logLikelihood(family.New(params), s.linear.spread); value > highest && !s.isSpike(family, family.New(params)) {
				best, highest = params, value
			}
		}
	}
	if !isFinite(highest) {
		return nil, &ruledOut{-1, "none of its members with the known spread gives the data any probability"}
	}
	return [][]float64{best}, nil
}
