package inference

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// kernel sums the standard log density of a location-scale family at
// (z - location) * rate over the nodes.
type kernel func(points nodes, location, rate float64) float64

// locationScale maps theta, which is (location in fitted scales, log scale)
// relative to a fit to z, to a location and scale in the unit of the data.
func (a axis) locationScale(location, scale float64) func(dst, theta []float64) {
	return func(dst, theta []float64) {
		dst[0] = a.center + a.spread*(location+scale*theta[0])
		dst[1] = math.Abs(a.spread) * scale * math.Exp(theta[1])
	}
}

func locationModel(a axis, sum kernel, location, scale float64) *model {
	n, all := a.z.count, withScratch(a.z)
	few := all.condensed(func(float64) float64 { return 2 * scale })
	return &model{
		maximum: a.logJacobian - n*math.Log(scale) + sum(all, location, 1/scale),
		logLikelihood: func(theta []float64) float64 {
			points := few
			if theta[1] < -math.Ln2 { // too narrow a density for the condensed nodes
				points = all
			}
			return sum(points, location+scale*theta[0], math.Exp(-theta[1])/scale) - n*theta[1]
		},
		params: a.locationScale(location, scale),
		reach:  []float64{locationReach, scaleReach},
	}
}

func fitGumbelMax(s *sample) (*model, error) { return gumbelModel(s.linear), nil }

func fitGumbelMin(s *sample) (*model, error) { return gumbelModel(s.linear.mirrored()), nil }

// fitWeibull uses that the logarithm of a Weibull variable is a Gumbel minimum.
func fitWeibull(s *sample) (*model, error) {
	r, err := s.ratios()
	if err != nil {
		return nil, err
	}
	m := gumbelModel(r.logAxis().mirrored())
	gumbelParams := m.params
	m.params = func(dst, theta []float64) {
		gumbelParams(dst, theta)
		dst[0], dst[1] = 1/dst[1], math.Exp(dst[0])
	}
	return m, nil
}

// gumbelModel solves for the scale; the best location for it has a closed form.
func gumbelModel(a axis) *model {
	lowest := a.z.at[0]
	tilted := func(scale float64) (total, average float64) {
		for i, z := range a.z.at {
			w := a.z.weight[i] * math.Exp((lowest-z)/scale)
			total += w
			average += w * z
		}
		return total, average / total
	}
	center := a.z.mean()
	scale := positiveRoot(func(scale float64) float64 {
		_, average := tilted(scale)
		return center - average - scale
	}, 0.8)
	total, _ := tilted(scale)
	return locationModel(a, gumbelSum, lowest-scale*math.Log(total/a.z.count), scale)
}

func gumbelSum(points nodes, location, rate float64) float64 {
	t := points.scratch
	vector.Standardize(t, points.at, location, -rate)
	linear := points.sum(t)
	vector.Exp(t, t)
	return linear - points.sum(t)
}

// fitLogistic runs Newton's method in offset = location/scale and rate =
// 1/scale, in which the log likelihood is concave.
func fitLogistic(s *sample) (*model, error) {
	z := s.linear.z
	n, all := z.count, withScratch(z)
	value := func(offset, rate float64) float64 { return n*math.Log(rate) + logisticSum(all, offset/rate, rate) }
	offset, rate := 0.0, 1.0
	for range 200 {
		dOffset, dRate, gain := logisticStep(z, offset, rate)
		length := 1.0
		if gain > 0.01 { // nearer than this, full steps converge
			for current := value(offset, rate); length > 1e-12 && !(value(offset+length*dOffset, rate+length*dRate) > current); {
				length /= 2
			}
		}
		offset, rate = offset+length*dOffset, rate+length*dRate
		if gain < 1e-14 {
			return locationModel(s.linear, logisticSum, offset/rate, 1/rate), nil
		}
	}
	return nil, &ruledOut{-1, noMaximum}
}

// logisticStep returns Newton's step and twice the gain that it promises.
func logisticStep(values nodes, offset, rate float64) (dOffset, dRate, gain float64) {
	n := values.count
	gOffset, gRate := 0.0, n/rate
	hOffset, hCross, hRate := 0.0, 0.0, n/(rate*rate)
	for i, z := range values.at {
		slope := math.Tanh((rate*z - offset) / 2)
		curvature := values.weight[i] * (1 - slope*slope) / 2
		slope *= values.weight[i]
		gOffset += slope
		gRate -= slope * z
		hOffset += curvature
		hCross -= curvature * z
		hRate += curvature * z * z
	}
	determinant := hOffset*hRate - hCross*hCross
	dOffset = (hRate*gOffset - hCross*gRate) / determinant
	dRate = (hOffset*gRate - hCross*gOffset) / determinant
	return dOffset, dRate, dOffset*gOffset + dRate*gRate
}

func logisticSum(points nodes, location, rate float64) float64 {
	t := points.scratch
	vector.Distance(t, points.at, location, -rate)
	linear := points.sum(t)
	vector.Exp(t, t)
	vector.Affine(t, t, 1, 1)
	vector.Log(t, t)
	return linear - 2*points.sum(t)
}
