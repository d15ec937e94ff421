package inference

import "math"

// coordinates lays out the space in which a family is fitted to censored data. Given
// parameters c and the lowest value that the support must hold, it returns a new model
// that maps the origin to c. The caller gives that model its likelihood.
type coordinates func(c []float64, lowest float64) *model

func locationCoordinates(c []float64, _ float64) *model {
	return &model{reach: []float64{locationReach, scaleReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]+c[1]*theta[0], c[1]*math.Exp(theta[1])
	}}
}

func weibullCoordinates(c []float64, _ float64) *model {
	return &model{reach: []float64{locationReach, scaleReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]*math.Exp(-theta[1]), c[1]*math.Exp(theta[0]/c[0])
	}}
}

func gammaCoordinates(c []float64, _ float64) *model {
	return &model{reach: []float64{scaleReach, shapeReach}, params: func(dst, theta []float64) {
		dst[0], dst[1] = c[0]*math.Exp(theta[1]), c[1]*math.Exp(theta[0]-theta[1])
	}}
}

// logCoordinates suits parameters that are all positive.
func logCoordinates(reach ...float64) coordinates {
	return func(c []float64, _ float64) *model {
		return &model{reach: reach, params: func(dst, theta []float64) {
			for j, t := range theta {
				dst[j] = c[j] * math.Exp(t)
			}
		}}
	}
}

func thresholdCoordinates(reachOfScale float64) coordinates {
	return func(c []float64, lowest float64) *model {
		return &model{reach: []float64{gapReach, reachOfScale}, logGap: true, params: func(dst, theta []float64) {
			dst[0], dst[1] = lowest-(lowest-c[0])*math.Exp(theta[0]), c[1]*math.Exp(theta[1])
		}}
	}
}
