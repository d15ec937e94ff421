package special

import "math"

// Beta is the regularized incomplete beta function of one pair of shapes. Its
// methods take both x and y = 1 - x, so that either may be tiny.
type Beta struct{ a, b, logPeak float64 }

// NewBeta does the work that depends on the positive shapes alone.
func NewBeta(a, b float64) Beta {
	stirling := stirlingError(a+b) - stirlingError(a) - stirlingError(b)
	return Beta{a, b, math.Log(a*(b/(a+b)))/2 - LogSqrt2Pi + stirling}
}

// BetaInc returns the regularized incomplete beta function and its complement.
func BetaInc(a, b, x float64) (lower, upper float64) {
	lower, upper, _ = NewBeta(a, b).Tails(x, 1-x)
	return lower, upper
}

// LogKernel returns the log of the kernel x^a y^b / B(a, b).
func (f Beta) LogKernel(x, y float64) float64 {
	n, gap := f.a+f.b, f.a*y-f.b*x
	return f.logPeak - deviance(f.a, n*x, -gap) - deviance(f.b, n*y, gap)
}

// Tails returns the function, its complement and the kernel, which is its
// derivative by log(x/y).
func (f Beta) Tails(x, y float64) (lower, upper, kernel float64) {
	switch {
	case x <= 0:
		return 0, 1, 0
	case y <= 0:
		return 1, 0, 0
	}
	kernel = math.Exp(f.LogKernel(x, y))
	if f.a*y-f.b*x > x-y {
		lower = min(1, kernel/betaFraction(f.a, f.b, x, y))
		return lower, 1 - lower, kernel
	}
	upper = min(1, kernel/betaFraction(f.b, f.a, y, x))
	return 1 - upper, upper, kernel
}

// betaFraction is DiDonato and Morris's continued fraction, which does not
// cancel when one shape is huge. It is NaN if it does not converge.
func betaFraction(a, b, x, y float64) float64 {
	const mostTerms = 1e7
	gap := a*y - b*x + 1
	value := a / (a + 1) * gap
	c, d := value, 0.0
	for m := 1.0; m < mostTerms; m++ {
		inverse := 1 / (a + (2*m - 1))
		shared := m * ((b - m) * x * inverse)
		numerator := (a + (m - 1)) * inverse * ((a + b + (m - 1)) * x) * shared
		denominator := m + shared + (a+m)/(a+2*m+1)*(gap+m*(1+y))
		d = 1 / (denominator + numerator*d)
		c = denominator + numerator/c
		value *= c * d
		if !(math.Abs(c*d-1) > 4*epsilon) {
			return value
		}
	}
	return math.NaN()
}
