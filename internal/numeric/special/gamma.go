package special

import "math"

const epsilon = 0x1p-52

// stirlingError returns log Γ(a) less Stirling's approximation to it.
func stirlingError(a float64) float64 {
	if a < 10 {
		return math.Log(math.Gamma(a+1)) - (a+0.5)*math.Log(a) + a - LogSqrt2Pi
	}
	w := 1 / (a * a)
	return (1.0/12 - w*(1.0/360-w*(1.0/1260-w*(1.0/1680-w*(1.0/1188-w*691/360360))))) / a
}

// deviance returns x - a - a log(x/a). The caller gives excess = x - a, as it
// may know that better than the subtraction would.
func deviance(a, x, excess float64) float64 {
	if !(math.Abs(excess) < 0.1*a) {
		if ratio := x / a; ratio > 1e-300 && ratio < 1e300 {
			return excess - a*math.Log(ratio)
		}
		return excess - a*(Log(x)-Log(a))
	}
	v := excess / (2*a + excess)
	w := v * v
	return excess*v - 2*a*v*w*(1.0/3+w*(1.0/5+w*(1.0/7+w*(1.0/9+w*(1.0/11+w/13)))))
}

// Gamma is the regularized incomplete gamma function of one shape.
type Gamma struct{ a, logPeak float64 }

// NewGamma does the work that depends on the positive shape a alone.
func NewGamma(a float64) Gamma {
	return Gamma{a, math.Log(a)/2 - LogSqrt2Pi - stirlingError(a)}
}

// GammaInc returns the regularized incomplete gamma functions P(a, x) and Q(a, x).
func GammaInc(a, x float64) (lower, upper float64) {
	lower, upper, _ = NewGamma(a).Tails(x)
	return lower, upper
}

// LogKernel returns the log of the kernel x^a exp(-x) / Γ(a).
func (g Gamma) LogKernel(x float64) float64 { return g.logPeak - deviance(g.a, x, x-g.a) }

// Tails returns P(a, x), Q(a, x) and the kernel, which is dP/d(log x).
func (g Gamma) Tails(x float64) (lower, upper, kernel float64) {
	a := g.a
	switch {
	case x <= 0:
		return 0, 1, 0
	case math.IsInf(x, 1):
		return 1, 0, 0
	}
	drop := deviance(a, x, x-a)
	kernel = math.Exp(g.logPeak - drop)
	switch {
	case a >= 12 && drop < a/2:
		eta := math.Copysign(math.Sqrt(2*drop/a), x-a)
		normal, rest := math.Erfc(math.Sqrt(drop))/2, kernel/a*temmeSum(a, eta)
		if eta < 0 {
			return normal - rest, 1 - (normal - rest), kernel
		}
		return 1 - (normal + rest), normal + rest, kernel
	case x < a+1 || (x < a+4 && a >= 0.5):
		lower = min(1, kernel*gammaSeries(a, x))
		return lower, 1 - lower, kernel
	case kernel == 0:
		return 1, 0, 0
	}
	upper = kernel * gammaFraction(a, x)
	return 1 - upper, upper, kernel
}

func gammaSeries(a, x float64) float64 {
	sum, term := 1.0, 1.0
	for n := a + 1; term > epsilon*sum; n++ {
		term *= x / n
		sum += term
	}
	return sum / a
}

// gammaFraction sums Legendre's continued fraction by Steed's method.
func gammaFraction(a, x float64) float64 {
	b := x + 1 - a
	d := 1 / b
	sum, term := d, d
	for n := 1.0; math.Abs(term) > epsilon*sum; n++ {
		b += 2
		partial := n * (a - n) * d
		d = 1 / (b + partial)
		term *= -partial * d
		sum += term
	}
	return sum
}

// temme holds the Taylor coefficients of η/μ, where η²/2 = μ - log(1+μ).
var temme = temmeCoefficients()

func temmeCoefficients() (f [27]float64) {
	mu := [len(f) + 1]float64{1: 1} // from μ dμ/dη = η(1+μ)
	f[0] = 1
	for n := 2; n < len(mu); n++ {
		mu[n] = mu[n-1] / float64(n+1)
		for i := 2; i < n; i++ {
			mu[n] -= mu[i] * mu[n+1-i] / 2
		}
		for i := 2; i <= n; i++ {
			f[n-1] -= mu[i] * f[n-i]
		}
	}
	return f
}

// temmeSum is the series in Temme's uniform expansion for large a and |η| <= 1.
func temmeSum(a, eta float64) float64 {
	var sum, next, afterNext float64
	inverse := 1 / a
	for m := len(temme) - 1; m > 0; m-- {
		next, afterNext = temme[m]+float64(m+1)*inverse*afterNext, next
		sum = sum*eta + next
	}
	return sum
}
