package gaussianprocess

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// Bounds of the kernel, for inputs in standard deviations.
var (
	shortest, longest       = math.Log(0.2), math.Log(300)
	leastNugget, mostNugget = math.Log(1e-11), math.Log(1e-2)
)

// Start returns a kernel from which to begin fitting.
func Start(dim int) Kernel {
	return append(slices.Repeat([]float64{math.Log(4 * math.Sqrt(float64(dim)))}, dim), math.Log(1e-8))
}

// Kernel returns the kernel that the regression was made with.
func (p *Regression) Kernel() Kernel { return p.kernel }

// Fit climbs the likelihood from a kernel for some steps, and returns the best
// regression met. It follows only the gradient's signs (Riedmiller and Braun's
// Rprop), which rounding in a nearly singular matrix rarely changes.
func Fit(start Kernel, x, y []float64, steps int) (best *Regression) {
	kernel, last := slices.Clone(start), len(start)-1
	stepSizes, previous := slices.Repeat([]float64{0.2}, len(kernel)), make([]float64, len(kernel))
	stepSizes[last] = 1
	for step := 0; ; step++ {
		p := New(kernel, x, y)
		for p == nil && kernel[last] < 0 {
			kernel[last]++
			p = New(kernel, x, y)
		}
		if p == nil {
			return best
		}
		if best == nil || p.LogLikelihood() > best.LogLikelihood() {
			best = p
		}
		if step == steps {
			return best
		}
		for i, slope := range p.gradient(x) {
			if slope*previous[i] > 0 {
				stepSizes[i] *= 1.3
			} else if step > 0 {
				stepSizes[i] /= 2
			}
			low, high := shortest, longest
			if i == last {
				low, high = leastNugget, mostNugget
			}
			kernel[i], previous[i] = min(max(kernel[i]+math.Copysign(min(stepSizes[i], 2), slope), low), high), slope
		}
	}
}

// inverseFactor returns the columns of the factor's inverse, from the diagonal down.
func (p *Regression) inverseFactor() [][]float64 {
	n := len(p.factor)
	columns := make([][]float64, n)
	for j := range columns {
		column := make([]float64, n-j)
		column[0] = 1 / p.factor[j][j]
		for i := j + 1; i < n; i++ {
			column[i-j] = -vector.Dot(p.factor[i][j:i], column[:i-j]) / p.factor[i][i]
		}
		columns[j] = column
	}
	return columns
}

// gradient is that of LogLikelihood by the kernel: half the trace of
// (αα'/variance - R⁻¹)·dR, where α is R⁻¹ times the residuals.
func (p *Regression) gradient(x []float64) []float64 {
	dim, n, inverse := len(p.columns), len(p.factor), p.inverseFactor()
	gradient, alpha, weights, squares := make([]float64, dim+1), make([]float64, n), make([]float64, n), make([]float64, n)
	for k, column := range inverse {
		alpha[k] = vector.Dot(column, p.residuals[k:])
		gradient[dim] += (alpha[k]*alpha[k]/p.variance - vector.Dot(column, column)) * p.kernel.nugget() / 2
		point := x[k*dim:][:dim]
		p.distances(weights[:k], point)
		for j, r := range weights[:k] {
			weights[j] = (alpha[k]*alpha[j]/p.variance - vector.Dot(column, inverse[j][k-j:])) * (1 + r) * math.Exp(-r) / 3
		}
		for i, design := range p.columns {
			clear(squares[:k])
			vector.AddSquared(squares[:k], design[:k], point[i], p.rates[i])
			gradient[i] += vector.Dot(weights[:k], squares[:k])
		}
	}
	return gradient
}
