package density

import (
	"math"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// family names a kernel. Each adds the constant to the expression beside it,
// where L is the log feature.
type family int

const (
	normal          family = iota // a (y-center)^2
	lognormal                     // a (L-center)^2 - (L-center)
	gamma                         // a (y-center) + b L
	weibull                       // b z - exp(z), z = a (L-center)
	gumbel                        // z - exp(z), z = a (y-center)
	logistic                      // z - 2 log(1 + exp(z)), z = a |y-center|
	inverseGaussian               // a (y-center)^2/y - 1.5 L
	maxwell                       // a y^2 + 2 L
	levy                          // a/y - 1.5 L
	gev                           // (1 + b) z - exp(z), z = -log(1 + a (y-center))/b
	pareto                        // b log(1 + a y)
	student                       // b log(1 + (a (y-center))^2)
)

// largestTerm bounds the terms that cancel, and so the rounding error, near 1e-9.
const largestTerm = 1e7

// setFamily reports whether d has a kernel that suits its parameters.
func (f *formula) setFamily(d distributions.Distribution, p *Points) bool {
	switch d := d.(type) {
	case distributions.Normal:
		f.set(normal, d.Mean, -0.5/(d.SD*d.SD), 0, -math.Log(d.SD)-special.LogSqrt2Pi)
		return moderate(d.SD)
	case distributions.GumbelMax:
		f.set(gumbel, d.Location, -1/d.Scale, 1, -math.Log(d.Scale))
		return moderate(d.Scale)
	case distributions.GumbelMin:
		f.set(gumbel, d.Location, 1/d.Scale, 1, -math.Log(d.Scale))
		return moderate(d.Scale)
	case distributions.Logistic:
		f.set(logistic, d.Location, -1/d.Scale, 0, -math.Log(d.Scale))
		return moderate(d.Scale)
	case distributions.Lognormal:
		f.useScaledLog(p)
		center := d.MeanLog + math.Log(f.scale)
		f.set(lognormal, center, -0.5/(d.SDLog*d.SDLog), -1, -d.MeanLog-math.Log(d.SDLog)-special.LogSqrt2Pi)
		return moderate(d.SDLog) && math.Abs(d.MeanLog) < largestTerm*d.SDLog
	case distributions.Gamma:
		// Anchoring at the mean leaves the huge terms of the normalizer to cancel in d.
		f.useScaledLog(p)
		mean := d.Shape * d.Scale
		atMean := (d.Shape - 1) * logScaled(mean, f.scale)
		f.set(gamma, mean, -1/d.Scale, d.Shape-1, d.LogDensity(mean)-atMean)
		return moderate(d.Scale) && moderate(mean) && math.Abs(atMean)+math.Sqrt(d.Shape) < largestTerm
	case distributions.Weibull:
		f.useScaledLog(p)
		center := logScaled(d.Scale, f.scale)
		f.set(weibull, center, d.Shape, (d.Shape-1)/d.Shape, math.Log(d.Shape/d.Scale))
		return moderate(d.Scale) && moderate(d.Shape) && d.Shape*math.Abs(center) < largestTerm
	case distributions.InverseGaussian:
		f.useScaledLog(p)
		constant := 0.5*math.Log(d.Shape*f.scale*f.scale*f.scale) - special.LogSqrt2Pi
		f.set(inverseGaussian, d.Mean, -0.5*d.Shape/(d.Mean*d.Mean), -1.5, constant)
		return moderate(d.Mean) && moderate(d.Shape)
	case distributions.Maxwell:
		f.useLogFrom(d.Location, p)
		unit := d.Scale * d.Scale * d.Scale * f.scale * f.scale
		f.set(maxwell, 0, -0.5/(d.Scale*d.Scale), 2, math.Ln2-special.LogSqrt2Pi-math.Log(unit))
		return moderate(d.Scale)
	case distributions.Levy:
		f.useLogFrom(d.Location, p)
		f.set(levy, 0, -0.5*d.Scale, -1.5, 0.5*math.Log(d.Scale*f.scale*f.scale*f.scale)-special.LogSqrt2Pi)
		return moderate(d.Scale)
	case distributions.GEV:
		if d.Shape == 0 {
			f.set(gumbel, d.Location, -1/d.Scale, 1, -math.Log(d.Scale))
			return moderate(d.Scale)
		}
		f.set(gev, d.Location, d.Shape/d.Scale, d.Shape, -math.Log(d.Scale))
		return f.suitsShape(d.Scale, d.Shape)
	case distributions.GeneralizedPareto:
		f.set(pareto, 0, d.Shape/d.Scale, -1-1/d.Shape, -math.Log(d.Scale))
		return f.suitsShape(d.Scale, d.Shape)
	case distributions.StudentT:
		f.set(student, d.Location, 1/(d.Scale*math.Sqrt(d.DoF)), -(d.DoF+1)/2, special.NewStudent(d.DoF).LogPeak()-math.Log(d.Scale))
		return moderate(d.Scale) && moderate(d.DoF) && d.DoF < largestTerm
	}
	return false
}

// suitsShape is for a kernel that divides log(1 + shape z) by the shape. The sum
// rounds to 1 for a tiny shape, and cancels near the end that the shape sets.
func (f *formula) suitsShape(scale, shape float64) bool {
	f.blur = 1e-5 * scale / math.Abs(shape)
	return moderate(scale) && moderate(math.Abs(shape)) && math.Abs(shape)*largestTerm > 10
}

func (f *formula) set(kind family, center, a, b, constant float64) {
	f.family, f.center, f.a, f.b = kind, center, a, b
	f.constant += constant
}

func (f *formula) useScaledLog(p *Points) { f.log, f.scale = scaledLog, p.scale(f.shift) }

// useLogFrom bypasses the cache for a fitted location, which seldom comes twice.
func (f *formula) useLogFrom(location float64, p *Points) {
	if location == 0 {
		f.useScaledLog(p)
		return
	}
	f.move(location)
	f.log, f.scale = plainLog, 1
}

// add adds the log density at a block of points inside the support to dst.
func (f *formula) add(dst []float64, v *features, s *scratch) {
	z, power := s.z[:len(dst)], s.power[:len(dst)]
	switch f.family {
	case normal:
		vector.AddParabola(dst, v.y, f.center, f.a, 0, f.constant)
	case lognormal:
		vector.AddParabola(dst, v.log, f.center, f.a, f.b, f.constant)
	case gamma:
		vector.AddCentered(dst, v.y, v.log, f.center, f.a, f.b, f.constant)
	case weibull, gumbel:
		source := v.y
		if f.family == weibull {
			source = v.log
		}
		vector.Standardize(z, source, f.center, f.a)
		vector.Exp(power, z)
		vector.AddLinear(dst, z, power, f.b, -1, f.constant)
	case logistic:
		vector.Distance(z, v.y, f.center, f.a)
		vector.Exp(power, z)
		vector.Affine(power, power, 1, 1)
		vector.Log(power, power)
		vector.AddLinear(dst, z, power, 1, -2, f.constant)
	case inverseGaussian:
		vector.Standardize(z, v.y, f.center, 1)
		vector.Mul(z, z, z)
		vector.Mul(z, z, v.inverse)
		vector.AddLinear(dst, z, v.log, f.a, f.b, f.constant)
	case maxwell:
		vector.Mul(z, v.y, v.y)
		vector.AddLinear(dst, z, v.log, f.a, f.b, f.constant)
	case levy:
		vector.AddLinear(dst, v.inverse, v.log, f.a, f.b, f.constant)
	case gev, pareto, student:
		vector.Standardize(z, v.y, f.center, f.a)
		if f.family == student {
			vector.Mul(z, z, z)
		}
		vector.Affine(z, z, 1, 1)
		vector.Log(z, z)
		if f.family != gev {
			vector.AddLinear(dst, z, z, f.b, 0, f.constant)
			return
		}
		vector.Affine(z, z, -1/f.b, 0)
		vector.Exp(power, z)
		vector.AddLinear(dst, z, power, 1+f.b, -1, f.constant)
	}
}
