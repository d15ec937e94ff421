package inference

import (
	"math"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// NormalGamma is the conjugate prior of the normal family, as in the JCSS Probabilistic
// Model Code. It describes value - Shift, as if by earlier tests.
type NormalGamma struct {
	// Log says that it describes the natural logarithm, so that the family is the lognormal.
	Log  bool
	Mean float64 // m'
	SD   float64 // s'
	N    float64 // n', the number of tests that Mean is worth; 0 if nothing is known of the mean
	DoF  float64 // ν', the degrees of freedom that SD is worth; above 0
}

func (p *NormalGamma) family() string {
	if p.Log {
		return "lognormal"
	}
	return "normal"
}

func (p *NormalGamma) validate() error {
	switch {
	case !isFinite(p.Mean):
		return invalid.Value("NormalGamma.Mean", p.Mean, "finite")
	case !(p.SD > 0 && isFinite(p.SD)):
		return invalid.Value("NormalGamma.SD", p.SD, "finite and above 0")
	case !(p.N >= 0 && p.N <= mostTests):
		return invalid.Value("NormalGamma.N", p.N, "from 0 to 1e11")
	case !(p.DoF > 0 && p.DoF <= mostTests):
		return invalid.Value("NormalGamma.DoF", p.DoF, "above 0 and at most 1e11")
	}
	return nil
}

// logDensity is a density in the mean and the logarithm of sd, normalized unless N is 0.
func (p *NormalGamma) logDensity(mean, sd float64) float64 {
	value := math.Ln2 + gammaConstant(p.DoF/2) - p.DoF/2*expExcess(2*math.Log(p.SD/sd))
	if p.N > 0 {
		z := (mean - p.Mean) / sd
		value += (math.Log(p.N)-logTwoPi-p.N*z*z)/2 - math.Log(sd)
	}
	return value
}

// scaled returns a value on the scale that the prior describes.
func (p *NormalGamma) scaled(x float64) float64 {
	if p.Log {
		return math.Log(max(x, 0))
	}
	return x
}

// priorStarts updates the prior with the face values. For exact data that is near the mode.
func (s *sample) priorStarts() ([][]float64, error) {
	p := s.prior
	if p.Log {
		if err := s.checkPositive(); err != nil {
			return nil, err
		}
	}
	mean, n, squares, dof := p.Mean, p.N, p.DoF*p.SD*p.SD, p.DoF
	for i, x := range s.sorted.at {
		if gap, count := p.scaled(x)-mean, s.sorted.weight[i]; isFinite(gap) {
			squares += gap * gap * n * count / (n + count)
			n, dof = n+count, dof+count
			mean += gap * count / n
		}
	}
	return [][]float64{{mean, math.Sqrt(squares / dof)}}, nil
}
