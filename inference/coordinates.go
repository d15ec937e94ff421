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

// followScreen returns a screened normal or lognormal model with the natural parameter, (mean -
// center)/variance, as the first coordinate. That straightens the ridge along which the
// mean runs off behind the screen as the variance grows. center is the mean of the data.
func followScreen(plain *model, center float64) *model {
	m, fit := *plain, plain.estimate()
	offset := (fit[0] - center) / fit[1]
	m.unbend = func(theta []float64) (float64, float64) {
		return (offset+theta[0])*math.Exp(2*theta[1]) - offset, 2 * theta[1]
	}
	linear := func(theta []float64) []float64 {
		first, _ := m.unbend(theta)
		return []float64{first, theta[1]}
	}
	m.logLikelihood = func(theta []float64) float64 { return plain.logLikelihood(linear(theta)) }
	m.params = func(dst, theta []float64) { plain.params(dst, linear(theta)) }
	return &m
}
