package inference

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// The families here have sufficient statistics: their likelihoods cost the same
// for any number of values.

var logTwoPi = math.Log(2 * math.Pi)

func fitNormal(s *sample) (*model, error) { return normalModel(s.linear), nil }

func fitLognormal(s *sample) (*model, error) {
	r, err := s.ratios()
	if err != nil {
		return nil, err
	}
	return normalModel(r.logAxis()), nil
}

func normalModel(a axis) *model {
	n, counts := a.z.count, a.z.weight
	if n == float64(len(counts)) {
		counts = nil
	}
	location, scale := stat.PopMeanStdDev(a.z.at, counts)
	return &model{
		maximum: a.logJacobian - n*(math.Log(scale)+(logTwoPi+1)/2),
		logLikelihood: func(theta []float64) float64 {
			return -n * (theta[1] + (1+theta[0]*theta[0])*math.Exp(-2*theta[1])/2)
		},
		params: a.locationScale(location, scale),
		reach:  []float64{locationReach, scaleReach},
	}
}

// fitGamma works in log mean and log shape, which are nearly independent.
func fitGamma(s *sample) (*model, error) {
	r, err := s.ratios()
	if err != nil {
		return nil, err
	}
	n, deficit := r.logs.count, 0.0 // log of the mean less mean of the logs
	for i, y := range r.logs.at {
		deficit += r.logs.weight[i] * expExcess(y) / n
	}
	shape := positiveRoot(func(k float64) float64 { return logLessDigamma(k) - deficit }, 0.5/deficit)
	m := &model{
		logLikelihood: func(theta []float64) float64 {
			k := shape * math.Exp(theta[1])
			return n * (gammaConstant(k) - k*(deficit+expExcess(-theta[0])))
		},
		params: func(dst, theta []float64) {
			dst[0] = shape * math.Exp(theta[1])
			dst[1] = r.mean * math.Exp(theta[0]) / dst[0]
		},
		reach: []float64{scaleReach, shapeReach},
	}
	m.maximum = m.logLikelihood(m.origin()) - r.sumLog
	return m, nil
}

// expExcess returns exp(y) - 1 - y without cancellation.
func expExcess(y float64) float64 {
	if math.Abs(y) < 1e-3 {
		return y * y * (1.0/2 + y*(1.0/6+y*(1.0/24+y/120)))
	}
	return math.Expm1(y) - y
}

// largeShape is where asymptotic series take over from differences that cancel.
const largeShape = 30

// logLessDigamma returns log k - ψ(k).
func logLessDigamma(k float64) float64 {
	if k < largeShape {
		return math.Log(k) - mathext.Digamma(k)
	}
	r := 1 / (k * k)
	return 0.5/k + r*(1.0/12-r*(1.0/120-r/252))
}

// gammaConstant returns k log k - k - log Γ(k).
func gammaConstant(k float64) float64 {
	if k < largeShape {
		logGamma, _ := math.Lgamma(k)
		return k*math.Log(k) - k - logGamma
	}
	r := 1 / (k * k)
	return (math.Log(k)-logTwoPi)/2 - (1.0/12-r*(1.0/360-r*(1.0/1260-r/1680)))/k
}

func fitInverseGaussian(s *sample) (*model, error) {
	r, err := s.ratios()
	if err != nil {
		return nil, err
	}
	n, dispersion := r.logs.count, 0.0 // mean / shape
	for i, x := range s.sorted.at {
		dispersion += s.sorted.weight[i] * (x - r.mean) / r.mean * ((x - r.mean) / x) / n
	}
	return &model{
		maximum: n*(math.Log(r.mean)-math.Log(dispersion)-logTwoPi-1)/2 - 1.5*r.sumLog,
		logLikelihood: func(theta []float64) float64 {
			d := math.Expm1(-theta[0])
			return n * (theta[1] - math.Exp(theta[1])*(1+d*d/dispersion)) / 2
		},
		params: func(dst, theta []float64) {
			dst[0], dst[1] = r.mean*math.Exp(theta[0]), r.mean/dispersion*math.Exp(theta[1])
		},
		reach: []float64{scaleReach, shapeReach},
	}, nil
}

func fitExponential(s *sample) (*model, error) {
	if r := s.firstLow(func(x float64) bool { return x < s.shift }); r != nil {
		return nil, &ruledOut{r.index, fmt.Sprintf("needs values of at least %g, but the data hold %g", s.shift, r.x)}
	}
	n, average := s.sorted.count, s.mean()
	return &model{
		maximum:       -n * (math.Log(average) + 1),
		logLikelihood: func(theta []float64) float64 { return -n * expExcess(theta[0]) },
		params:        func(dst, theta []float64) { dst[0] = math.Exp(theta[0]) / average },
		reach:         []float64{scaleReach},
	}, nil
}
