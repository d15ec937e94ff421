package inference

import (
	"context"
	"math"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

const (
	// extremeShapeSD is the width of the normal prior on the shape of the GEV. The
	// Pareto shares it: excesses have the same shape as the maxima that they give.
	// At 0.15 the safe bound missed a shape of 0.3 twice as often, and was 0.1 decades lower.
	extremeShapeSD = 0.2
	// Student's 1/dof is uniform between these. At mostDoF it is as good as normal.
	leastDoF, mostDoF = 4, 1e6
)

// member is one of a tailFamily. Its shape is the reciprocal of the power by
// which its tail falls: for Student, 1/dof.
type member struct{ location, scale, shape float64 }

// tailFamily is a family whose shape sets the weight of its tail. Few data say
// little about that, so the shape has a proper prior.
type tailFamily struct {
	located bool // false if the location is held at 0
	inverse bool // the family's own parameter is 1/shape
	// The prior of the shape has this range and this normalized log density.
	low, high float64
	logPrior  func(shape float64) float64
	// sum adds up the log density over the nodes, less the log of the scale.
	sum func(points nodes, at member) float64
	// logTails adds up the log probabilities of censored values.
	logTails func(points nodes, kind Censoring, at member) float64
	law      func(at member) distributions.Distribution
	maximize func(ctx context.Context, l *tailLikelihood, start member) (member, error)
}

var (
	// Below a shape of -1 the density has a pole, and above 1 there is no mean.
	gevTail = &tailFamily{
		located: true, low: -1, high: 1, logPrior: logExtremePrior, sum: gevSum, logTails: gevTails, maximize: maximizeExtreme,
		law: func(at member) distributions.Distribution {
			return distributions.GEV{Location: at.location, Scale: at.scale, Shape: at.shape}
		},
	}
	paretoTail = &tailFamily{
		low: -1, high: 1, logPrior: logExtremePrior, sum: paretoSum, logTails: paretoTails, maximize: maximizeExtreme,
		law: func(at member) distributions.Distribution {
			return distributions.GeneralizedPareto{Scale: at.scale, Shape: at.shape}
		},
	}
	studentTail = &tailFamily{
		located: true, inverse: true, low: 1 / mostDoF, high: 1.0 / leastDoF,
		logPrior: func(float64) float64 { return -math.Log(1.0/leastDoF - 1/mostDoF) },
		sum:      studentSum, logTails: studentTails, maximize: maximizeStudent,
		law: func(at member) distributions.Distribution {
			return distributions.StudentT{Location: at.location, Scale: at.scale, DoF: 1 / at.shape}
		},
	}
)

func (f *tailFamily) fitting() fitting {
	// This serves Family.Start, which has no context.
	atMode := func(s *sample) (*model, error) { return fitAtPosteriorMode(context.Background(), Family{tail: f}, s) }
	return fitting{tail: f, fit: atMode}
}

func logExtremePrior(shape float64) float64 {
	z := shape / extremeShapeSD
	return -z*z/2 - special.LogSqrt2Pi - math.Log(extremeShapeSD*math.Erf(1/(extremeShapeSD*math.Sqrt2)))
}

// reduce sets y = log(1 + shape y)/shape, which is not finite outside the support.
func reduce(y []float64, shape float64) {
	const small = 1e-3 // below this, adding 1 would cost too many digits
	switch {
	case math.Abs(shape) >= small:
		vector.Affine(y, y, shape, 1)
		vector.Log(y, y)
		vector.Affine(y, y, 1/shape, 0)
	case math.Abs(shape) > 1e-200:
		for i := range y {
			y[i] = math.Log1p(shape*y[i]) / shape
		}
	}
}

// reduced returns the nodes as standard Gumbel or exponential values.
func reduced(points nodes, at member) []float64 {
	vector.Standardize(points.scratch, points.at, at.location, 1/at.scale)
	reduce(points.scratch, at.shape)
	return points.scratch
}

func paretoSum(points nodes, at member) float64 {
	return -(1 + at.shape) * points.sum(reduced(points, at))
}

func gevSum(points nodes, at member) float64 {
	y := reduced(points, at)
	linear := points.sum(y)
	vector.Affine(y, y, -1, 0)
	vector.Exp(y, y)
	return -(1+at.shape)*linear - points.sum(y)
}

func studentSum(points nodes, at member) float64 {
	y := points.scratch
	vector.Standardize(y, points.at, at.location, 1/at.scale)
	vector.Mul(y, y, y)
	reduce(y, at.shape)
	return points.count*special.NewStudent(1/at.shape).LogPeak() - (1+at.shape)/2*points.sum(y)
}

func gevTails(points nodes, kind Censoring, at member) (sum float64) {
	for i, y := range reduced(points, at) {
		if math.IsNaN(y) {
			y = math.Inf(1) * -at.shape
		}
		switch {
		case kind == LeftCensored:
			sum -= points.weight[i] * math.Exp(-y)
		case y > 40: // the survival function is exp(-y), which may underflow
			sum -= points.weight[i] * y
		default:
			sum += points.weight[i] * math.Log(-math.Expm1(-math.Exp(-y)))
		}
	}
	return sum
}

func paretoTails(points nodes, kind Censoring, at member) (sum float64) {
	for i, y := range reduced(points, at) {
		if points.at[i] <= 0 {
			y = 0
		} else if math.IsNaN(y) {
			y = math.Inf(1)
		}
		if kind == LeftCensored {
			y = -math.Log(-math.Expm1(-y))
		}
		sum -= points.weight[i] * y
	}
	return sum
}

func studentTails(points nodes, kind Censoring, at member) (sum float64) {
	law := special.NewStudent(1 / at.shape)
	for i, x := range points.at {
		z := (x - at.location) / at.scale
		if kind == LeftCensored {
			z = -z
		}
		if tail := law.Survival(z); tail > 1e-280 {
			sum += points.weight[i] * math.Log(tail)
		} else {
			sum += points.weight[i] * logTerm(distributions.StudentT{Scale: 1, DoF: 1 / at.shape}, z, RightCensored, z)
		}
	}
	return sum
}
