package inference

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/numeric/special"
)

// lattices is a range of sizes. These are Fibonacci numbers, for which a
// lattice in the plane is most even.
type lattices struct{ first, last int }

var (
	smoothLattices = lattices{233, 10_946}
	solidLattices  = lattices{1597, 75_025}    // for three parameters
	roughLattices  = lattices{28_657, 514_229} // a user's prior may have edges
)

var errUnsettled = errors.New("the integral does not settle")

// logIntegral integrates exp(logDensity), which q must resemble, on ever finer
// lattices until two in a row agree.
func (q proposal) logIntegral(ctx context.Context, logDensity func([]float64) float64, sizes lattices) (float64, error) {
	const goal, tolerable = 2e-3, 0.02
	value, change := math.NaN(), math.NaN()
	for size := sizes.first; size <= sizes.last && !(change < goal); size = int(math.Round(float64(size) * math.Phi * math.Phi)) {
		terms := make([]float64, size)
		theta, shift := make([]float64, len(q.center)), slices.Repeat([]float64{0.5 / float64(size)}, len(q.center))
		for i := range terms {
			if i%256 == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			logVolume := q.latticePoint(theta, i, size, shift)
			terms[i] = logVolume + logDensity(theta)
		}
		next := special.LogSumExp(terms)
		value, change = next, math.Abs(next-value)
	}
	if !(change < tolerable) {
		return 0, errUnsettled
	}
	return value, nil
}

// latticePoint fills theta and returns the log of the volume that it stands
// for. Student's quantile for 2 degrees of freedom maps the cube to all space.
func (q proposal) latticePoint(theta []float64, i, size int, shift []float64) float64 {
	factor := q.factor.RawTriangular()
	copy(theta, q.center)
	n := float64(size)
	logVolume := -math.Log(n)
	for j := range theta {
		stride := 1.0
		if j == 1 {
			stride = math.Round(n / math.Phi)
		} else if j > 1 {
			stride = n * math.Exp2(1/float64(j))
		}
		_, u := math.Modf(float64(i)*stride/n + shift[j])
		width := 1 / math.Sqrt(2*u*(1-u))
		logVolume += math.Log(width * width * width * factor.Data[j*factor.Stride+j])
		for row := j; row < len(theta); row++ {
			theta[row] += factor.Data[row*factor.Stride+j] * (2*u - 1) * width
		}
	}
	return logVolume
}

// logJacobian returns log |det f'(theta)| by differences from value = f(theta).
func logJacobian(f func([]float64) []float64, theta, value []float64) float64 {
	const step = 1e-4
	k, moved := len(theta), slices.Clone(theta)
	slopes := make([]float64, 0, k*k)
	for j := range theta {
		moved[j] += step
		for i, next := range f(moved) {
			slopes = append(slopes, (next-value[i])/step)
		}
		moved[j] = theta[j]
	}
	if k == 2 { // spares the usual case a factorization
		return math.Log(math.Abs(slopes[0]*slopes[3] - slopes[1]*slopes[2]))
	}
	logDet, _ := mat.LogDet(mat.NewDense(k, k, slopes))
	return logDet
}
