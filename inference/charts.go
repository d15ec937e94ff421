package inference

import "math"

// chart returns a model, still without a likelihood, whose theta is zero at the
// parameters c. The family's support must reach down to lowest.
type chart func(c []float64, lowest float64) *model

func locationChart(c []float64, _ float64) *model {
	return &model{reach: []float64{locationReach, scaleReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]+c[1]*theta[0], c[1]*math.Exp(theta[1])
	}}
}

func weibullChart(c []float64, _ float64) *model {
	return &model{reach: []float64{locationReach, scaleReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]*math.Exp(-theta[1]), c[1]*math.Exp(theta[0]/c[0])
	}}
}

func gammaChart(c []float64, _ float64) *model {
	return &model{reach: []float64{scaleReach, shapeReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]*math.Exp(theta[1]), c[1]*math.Exp(theta[0]-theta[1])
	}}
}

// logChart suits parameters that are all positive.
func logChart(reach ...float64) chart {
	return func(c []float64, _ float64) *model {
		return &model{reach: reach, params: func(dst, theta []float64) {
			for j, t := range theta {
				dst[j] = c[j] * math.Exp(t)
			}
		}}
	}
}

func thresholdChart(reachOfScale float64) chart {
	return func(c []float64, lowest float64) *model {
		return &model{reach: []float64{gapReach, reachOfScale}, logGap: true, params: func(dst, theta []float64) {
			dst[0], dst[1] = lowest-(lowest-c[0])*math.Exp(theta[0]), c[1]*math.Exp(theta[1])
		}}
	}
}
