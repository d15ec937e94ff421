package special

import "math"

// Student is Student's standard law for one number of degrees of freedom.
type Student struct{ dof, logPeak float64 }

// NewStudent does the work that depends on the positive dof alone.
func NewStudent(dof float64) Student {
	// The peak is Γ(a + 1/2)/(Γ(a) √(2πa)). Its series needs a large a, and recurrence gives the rest.
	const large = 10
	a, logPeak := dof/2, -LogSqrt2Pi
	if a < large {
		above, below := 1.0, 1.0
		for ; a < large; a++ {
			above, below = above*a, below*(a+0.5)
		}
		logPeak += math.Log(above / below * math.Sqrt(2*a/dof))
	}
	w := 1 / (a * a)
	return Student{dof, logPeak - (1.0/8-w*(1.0/192-w*(1.0/640-w*(17.0/14336-w*(31.0/18432-w*691/180224)))))/a}
}

// LogPeak returns the log of the density at 0.
func (s Student) LogPeak() float64 { return s.logPeak }

// LogDensity returns the log of the density at z.
func (s Student) LogDensity(z float64) float64 {
	ratio := z * z / s.dof
	if math.IsInf(ratio, 1) {
		return s.logPeak - (s.dof+1)*(math.Log(math.Abs(z))-math.Log(s.dof)/2)
	}
	return s.logPeak - (s.dof+1)/2*math.Log1p(ratio)
}

// Survival returns P(Z > z).
func (s Student) Survival(z float64) float64 {
	_, outside, _ := s.Folded(math.Abs(z))
	if z < 0 {
		return 1 - outside/2
	}
	return outside / 2
}

// Folded returns P(|Z| <= z), its complement, and its derivative by log z.
func (s Student) Folded(z float64) (inside, outside, density float64) {
	switch {
	case z == 0:
		return 0, 1, 0
	case math.IsInf(z, 1):
		return 1, 0, 0
	}
	ratio := z * z / s.dof
	x, y := 1/(1+ratio), 1/(1+1/ratio)
	kernel := math.Exp(s.LogDensity(z) + math.Log(z))
	if s.dof*y-x > 2*(x-y) {
		outside = min(1, kernel/betaFraction(s.dof/2, 0.5, x, y))
		return 1 - outside, outside, 2 * kernel
	}
	inside = min(1, kernel/betaFraction(0.5, s.dof/2, y, x))
	return inside, 1 - inside, 2 * kernel
}

// RoughLogQuantile estimates the log of the z with Survival(z) = p < 1/2.
func (s Student) RoughLogQuantile(p float64) float64 {
	n, u := s.dof, -NormalQuantile(p)
	if n < 1 || u*u > 3*n { // the tail is nearly a power
		return (s.logPeak-math.Log(p))/n + (1-1/n)*math.Log(n)/2
	}
	// Hill's expansion (1970) of the normal value of √((n - 1/2) log(1 + z²/n)), inverted.
	a, uu := n-0.5, u*u
	b := 48 * a * a
	w := u * (1 + (uu+3)/b - (((0.4*uu+3.3)*uu+24)*uu+85.5-3*(uu+1)*(uu+3))/(b*(b+0.8*uu*uu+100)))
	return math.Log(n*math.Expm1(w*w/a)) / 2
}
