package distributions

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/special"
)

var inf = math.Inf(1)

// side says which tail a probability belongs to. As a number it is the sign of
// that tail's slope.
type side float64

const (
	lowerTail side = 1
	upperTail side = -1
)

func (s side) of(lower, upper float64) float64 {
	if s == lowerTail {
		return lower
	}
	return upper
}

func (s side) tail(law Law, x float64) float64 {
	if s == lowerTail {
		return law.CDF(x)
	}
	return law.Survival(x)
}

func (s side) inverse(d Distribution, p float64) float64 {
	if s == lowerTail {
		return d.Quantile(p)
	}
	return d.InverseSurvival(p)
}

// inverter is a law that can invert either tail for 0 < p <= 1/2.
type inverter interface {
	Support() (low, high float64)
	invert(s side, p float64) float64
}

// quantile inverts a tail at any p, by way of the smaller one.
func quantile[D inverter](d D, s side, p float64) float64 {
	if p > 0.5 {
		s, p = -s, 1-p
	}
	low, high := d.Support()
	switch {
	case p > 0:
		return min(max(d.invert(s, p), low), high)
	case p == 0:
		return s.of(low, high)
	}
	return math.NaN()
}

func fromNormal[D inverter](d D, u float64) float64 {
	if u > 0 {
		return quantile(d, upperTail, special.NormalCDF(-u))
	}
	return quantile(d, lowerTail, special.NormalCDF(u))
}

func toNormal[D Law](d D, x float64) float64 {
	if p := d.CDF(x); p <= 0.5 {
		return special.NormalQuantile(p)
	}
	return -special.NormalQuantile(d.Survival(x))
}

// hazard returns -log Survival at the point where tail s is p.
func hazard(s side, p float64) float64 {
	if s == lowerTail {
		return -math.Log1p(-p)
	}
	return -special.Log(p)
}

// powerAtZero is the limit at 0 of a log density that goes as x^(shape-1), and
// is logFactor when shape is 1.
func powerAtZero(shape, logFactor float64) float64 {
	if shape == 1 {
		return logFactor
	}
	return math.Copysign(inf, 1-shape)
}

// halley solves tail(t) = p from a start t, for a variable t whose density is
// log-concave. at returns both tails, the density and the slope of its log.
func halley(s side, p, t float64, at func(t float64) (lower, upper, density, slope float64)) float64 {
	const (
		reach       = 1500 // exp(±reach) is out of range at any scale
		closeEnough = 5e-5 // the last step leaves about the cube of this
	)
	low, high := -float64(reach), float64(reach)
	if !(t > low && t < high) {
		t = 0
	}
	for step := range 200 {
		lower, upper, density, slope := at(t)
		tail := s.of(lower, upper)
		miss, rate := math.Log(tail/p), float64(s)*density/tail
		if math.IsNaN(miss) {
			return miss
		}
		newton := miss / rate
		bend := newton * (slope - rate) / 2
		next := t - newton/(1-min(max(bend, -2), 0.5))
		if math.Abs(miss) < closeEnough && math.Abs(bend) < closeEnough {
			return next
		}
		if miss*float64(s) < 0 {
			low = t
		} else {
			high = t
		}
		if !(next > low && next < high) || (step > 8 && step%2 == 0) {
			next = (low + high) / 2
		}
		if next == t {
			break
		}
		t = next
	}
	return t
}
