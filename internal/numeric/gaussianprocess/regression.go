// Package gaussianprocess is Gaussian process regression: ordinary kriging with a Matérn
// 5/2 kernel that has a length for each variable, and a nugget.
package gaussianprocess

import (
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// Kernel holds the logarithms of each variable's length and, last, of the nugget,
// which is a share of the variance.
type Kernel []float64

func (k Kernel) nugget() float64 { return math.Exp(k[len(k)-1]) }

// Regression is a Gaussian process conditioned on data. Predict is safe for concurrent use.
type Regression struct {
	kernel  Kernel
	rates   []float64   // 5 over the squared lengths
	columns [][]float64 // the design, by variable
	factor  [][]float64 // Cholesky's, of the correlations, by row

	// A column of ones, and the values less the trend, each times the factor's inverse.
	ones, residuals []float64
	trend, variance float64
}

// New conditions a Gaussian process on the values y at the rows of x. It returns nil if
// the correlations are singular to working precision.
func New(kernel Kernel, x, y []float64) *Regression {
	dim := len(kernel) - 1
	p := &Regression{kernel: slices.Clone(kernel), columns: make([][]float64, dim)}
	for _, logLength := range kernel[:dim] {
		p.rates = append(p.rates, 5*math.Exp(-2*logLength))
	}
	var whitened []float64
	for k, value := range y {
		row := p.extend(x[k*dim:][:dim])
		if row == nil {
			return nil
		}
		whitened = append(whitened, (value-vector.Dot(row[:k], whitened))/row[k])
	}
	p.trend, p.residuals = vector.Dot(p.ones, whitened)/vector.Dot(p.ones, p.ones), whitened
	vector.AddScaled(p.residuals, p.ones, -p.trend)
	p.variance = max(vector.Dot(p.residuals, p.residuals)/float64(len(y)), 1e-300)
	return p
}

// extend adds a point to the factor, and returns its row, or nil if it cannot.
func (p *Regression) extend(point []float64) []float64 {
	n := len(p.factor)
	row := make([]float64, n+1)
	p.whiten(row[:n], make([]float64, n), point)
	nugget := p.kernel.nugget()
	left := 1 + nugget - vector.Dot(row[:n], row[:n])
	if !(left > nugget/2) {
		return nil
	}
	row[n] = math.Sqrt(left)
	p.factor, p.ones = append(p.factor, row), append(p.ones, (1-vector.Dot(row[:n], p.ones))/row[n])
	for i, value := range point {
		p.columns[i] = append(p.columns[i], value)
	}
	return row
}

// AddPredicted adds a point whose value is just as predicted. That leaves the mean as
// it is and shrinks the variance nearby, which spreads a batch of new points.
func (p *Regression) AddPredicted(point []float64) {
	if p.extend(point) != nil {
		p.residuals = append(p.residuals, 0)
	}
}

// distances writes √5 times the scaled distance to each of the first design points.
func (p *Regression) distances(dst, point []float64) {
	clear(dst)
	for i, column := range p.columns {
		vector.AddSquared(dst, column[:len(dst)], point[i], p.rates[i])
	}
	vector.Sqrt(dst, dst)
}

// whiten writes the point's correlations with the design, times the inverse factor.
func (p *Regression) whiten(dst, scratch, point []float64) {
	p.distances(scratch, point)
	vector.Affine(dst, scratch, -1, 0)
	vector.Exp(dst, dst)
	for k, r := range scratch {
		row := p.factor[k]
		dst[k] = (dst[k]*(1+r+r*r/3) - vector.Dot(row[:k], dst[:k])) / row[k]
	}
}

// Predict writes the mean and standard deviation at each row of x. The latter
// counts the nugget, and the error of the trend.
func (p *Regression) Predict(mean, sd, x []float64) {
	dim, n := len(p.columns), len(p.factor)
	whitened, scratch, precision, prior := make([]float64, n), make([]float64, n), vector.Dot(p.ones, p.ones), 1+p.kernel.nugget()
	for k := range mean {
		p.whiten(whitened, scratch, x[k*dim:][:dim])
		excess := 1 - vector.Dot(p.ones, whitened)
		mean[k] = p.trend + vector.Dot(p.residuals, whitened)
		sd[k] = math.Sqrt(p.variance * max(prior-vector.Dot(whitened, whitened)+excess*excess/precision, 1e-14))
	}
}

// LogLikelihood returns that of the data, up to a constant, at the trend and
// variance that make it largest.
func (p *Regression) LogLikelihood() float64 {
	total := -float64(len(p.factor)) / 2 * math.Log(p.variance)
	for k, row := range p.factor {
		total -= math.Log(row[k])
	}
	return total
}
