package chaos

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/internal/numeric/vector"
)

// data are the rows of a least-squares problem.
type data struct {
	u, g    []float64
	scale   []float64 // the root of each row's weight
	typical []int     // the rows that follow the inputs' distribution
	// forMoments marks rows whose weights are probabilities. The fit is then judged
	// by its error over the whole distribution, also where there are no rows.
	forMoments bool
}

func (d *data) add(p point, scale float64) {
	if p.role == typicalPoint {
		d.typical = append(d.typical, len(d.g))
	}
	d.u, d.g, d.scale = append(d.u, p.u...), append(d.g, p.g), append(d.scale, scale)
}

const (
	mostTerms = 250
	exact     = 1e-24 // a relative squared error that is only rounding
)

// fit returns the best expansion over families and degrees, or nil if the data are
// too few.
func fit(ctx context.Context, d data, choices [][]family, maxDegree int) (*expansion, error) {
	const fewestRows, patience, gain = 8, 4, 0.9
	if len(d.typical) < fewestRows {
		return nil, nil //nolint:nilnil // too few finite values is a status, not an error
	}
	if slices.Min(d.g) == slices.Max(d.g) {
		return &expansion{families: choices[0], terms: []term{nil}, coefficients: d.g[:1]}, nil
	}
	var best *expansion
	p := newPursuit(d)
	for _, families := range choices {
		values := tabulate(families, d.u, slices.Repeat([]int{maxDegree}, len(families)))
		record, recordDegree := math.Inf(1), 0
		for degree := 1; degree <= min(maxDegree, recordDegree+patience) && record > exact; degree++ {
			basis := candidates(len(families), degree)
			if basis == nil {
				break
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			e := p.run(values, basis)
			e.families = families
			if e.score < gain*record {
				record, recordDegree = e.score, degree
			}
			if best == nil || e.score < gain*best.score {
				best = e
			}
		}
	}
	return best, nil
}

// pursuit is orthogonal matching pursuit. Each step takes the candidate that most
// lowers the residual, and extends a QR factorization by it.
type pursuit struct {
	data
	unit     float64   // the largest |g|, which keeps squares in range
	target   []float64 // g, weighted and in that unit
	variance float64   // of g at the typical rows, in that unit

	columns            []float64 // the candidates, each of length 1
	free, overlap      []float64 // each one's squared length outside Q, and product with residual
	q, r               [][]float64
	projections        []float64 // of target on Q
	residual, leverage []float64
	inverse            [][]float64 // the columns of R's inverse
}

func newPursuit(d data) *pursuit {
	p := &pursuit{data: d, unit: floats.Norm(d.g, math.Inf(1))}
	for i, g := range d.g {
		p.target = append(p.target, g/p.unit*d.scale[i])
	}
	var typical []float64
	for _, i := range d.typical {
		typical = append(typical, d.g[i]/p.unit)
	}
	p.variance = max(exact, stat.Variance(typical, nil))
	if d.forMoments {
		mean, variance := stat.Mean(typical, nil), 0.0
		for i, target := range p.target {
			deviation := target - mean*d.scale[i]
			variance += deviation * deviation
		}
		p.variance = max(exact, variance)
	}
	return p
}

func (p *pursuit) column(j int) []float64 { return p.columns[j*len(p.g):][:len(p.g)] }

// start sets up the candidates, and returns the lengths that they had.
func (p *pursuit) start(values tables, basis []term) (lengths []float64) {
	n := len(p.g)
	p.columns = slices.Grow(p.columns[:0], n*len(basis))[:n*len(basis)]
	p.free, p.overlap = slices.Repeat([]float64{1}, len(basis)), make([]float64, len(basis))
	p.q, p.r, p.projections, p.inverse = nil, nil, nil, nil
	p.residual, p.leverage = slices.Clone(p.target), make([]float64, n)
	for j, t := range basis {
		column := p.column(j)
		copy(column, p.scale)
		values.multiply(column, t)
		lengths = append(lengths, math.Sqrt(vector.Dot(column, column)))
		vector.Affine(column, column, 1/lengths[j], 0)
		p.overlap[j] = vector.Dot(column, p.target)
	}
	return lengths
}

// run returns the expansion of the step with the least corrected error.
func (p *pursuit) run(values tables, basis []term) *expansion {
	const patience = 25
	lengths := p.start(values, basis)
	n, total := float64(len(p.g)), vector.Dot(p.target, p.target)
	e := &expansion{score: math.Inf(1), leaveOneOut: math.Inf(1)}
	var chosen []int
	size, amplification := 1, 0.0
	for j := 0; j >= 0 && len(chosen) < min(mostTerms, len(p.g)/2, size+patience) && e.score > exact; j = p.next() {
		p.take(j)
		chosen = append(chosen, j)
		// Terms picked from many fit better than they predict, even when left out.
		k := float64(len(chosen))
		correction := n / (n - k) * (1 + k*math.Log(float64(len(basis)))/n)
		all, typical := p.leftOut()
		if p.forMoments {
			amplification += p.amplification(chosen, lengths)
			correction *= 1 + amplification/float64(len(p.typical))
			typical = all
		}
		if score := correction * all / total; score < e.score {
			size, e.score, e.leaveOneOut = len(chosen), score, correction*typical/p.variance
		}
	}
	e.coefficients = p.solve(size)
	for k, j := range chosen[:size] {
		e.terms = append(e.terms, basis[j])
		e.coefficients[k] *= p.unit / lengths[j]
	}
	return e
}

// next returns the best candidate, or -1 if none adds anything.
func (p *pursuit) next() int {
	const independent = 1e-8
	best, most := -1, 0.0
	for j, free := range p.free {
		if fall := p.overlap[j] * p.overlap[j] / free; free > independent && fall > most {
			best, most = j, fall
		}
	}
	return best
}

func (p *pursuit) take(j int) {
	q, r := slices.Clone(p.column(j)), make([]float64, len(p.q)+1)
	for range 2 { // one pass of Gram-Schmidt loses orthogonality
		for k, earlier := range p.q {
			along := vector.Dot(earlier, q)
			vector.AddScaled(q, earlier, -along)
			r[k] += along
		}
	}
	r[len(p.q)] = math.Sqrt(vector.Dot(q, q))
	vector.Affine(q, q, 1/r[len(p.q)], 0)
	projection := vector.Dot(q, p.residual)
	vector.AddScaled(p.residual, q, -projection)
	vector.AddSquared(p.leverage, q, 0, 1)
	p.q, p.r, p.projections = append(p.q, q), append(p.r, r), append(p.projections, projection)
	for k := range p.free {
		along := vector.Dot(q, p.column(k))
		p.free[k] -= along * along
		p.overlap[k] -= along * projection
	}
}

// amplification returns what the last column taken adds to the trace of (AᵀA)⁻¹,
// which turns the residuals' variance into the coefficients' (Chapelle, Vapnik and
// Bengio, 2002). It is huge for a term that is large only where there are no rows:
// leave-one-out error cannot see such a term, but the variance counts it in full.
func (p *pursuit) amplification(chosen []int, lengths []float64) (added float64) {
	last := len(chosen) - 1
	column := make([]float64, last+1)
	column[last] = 1
	for k, earlier := range p.inverse {
		vector.AddScaled(column[:k+1], earlier, -p.r[last][k])
	}
	floats.Scale(1/p.r[last][last], column)
	p.inverse = append(p.inverse, column)
	for k, j := range chosen {
		added += column[k] * column[k] / (lengths[j] * lengths[j])
	}
	return added
}

// leftOut returns the weighted sum of the squared leave-one-out residuals, and
// their plain mean over the typical rows.
func (p *pursuit) leftOut() (all, typical float64) {
	residual := func(i int) float64 { return p.residual[i] / max(1e-12, 1-p.leverage[i]) }
	for i := range p.residual {
		all += residual(i) * residual(i)
	}
	for _, i := range p.typical {
		plain := residual(i) / p.scale[i]
		typical += plain * plain
	}
	return all, typical / float64(len(p.typical))
}

// solve returns the coefficients of the first size columns taken.
func (p *pursuit) solve(size int) []float64 {
	c := slices.Clone(p.projections[:size])
	for k := size - 1; k >= 0; k-- {
		c[k] /= p.r[k][k]
		vector.AddScaled(c[:k], p.r[k], -c[k])
	}
	return c
}
