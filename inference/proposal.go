package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/internal/numeric/random"
)

// proposal is a multivariate Student distribution with 4 degrees of freedom,
// whose tails are heavier than those of the posteriors that it imitates.
type proposal struct {
	center []float64
	factor *mat.TriDense // lower Cholesky factor of the scale matrix
}

func diagonalProposal(center, widths []float64) proposal {
	factor := mat.NewTriDense(len(center), mat.Lower, nil)
	for j, width := range widths {
		factor.SetTri(j, j, width)
	}
	return proposal{center, factor}
}

// matchedProposal imitates the rows of points; weights may be nil.
func matchedProposal(points *mat.Dense, weights []float64) (proposal, bool) {
	_, k := points.Dims()
	q := proposal{center: make([]float64, k), factor: &mat.TriDense{}}
	for j := range k {
		q.center[j] = stat.Mean(mat.Col(nil, j, points), weights)
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, points, weights)
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&covariance) {
		return q, false
	}
	cholesky.LTo(q.factor)
	return q, true
}

// draw fills theta and returns its log density, up to a constant.
func (q proposal) draw(theta []float64, stream *random.Stream) float64 {
	stretch := math.Sqrt(-2 / math.Log(stream.Uniform()*stream.Uniform()))
	factor := q.factor.RawTriangular()
	copy(theta, q.center)
	squares := 0.0
	for j := range theta {
		z := stretch * stream.Normal()
		squares += z * z
		for i := j; i < len(theta); i++ {
			theta[i] += factor.Data[i*factor.Stride+j] * z
		}
	}
	return -float64(4+len(theta)) / 2 * math.Log(1+squares/4)
}

// adapted moves q toward the target by rounds of importance sampling. It fails
// if too few points carry the weight.
func (q proposal) adapted(t *target, stream *random.Stream) (proposal, bool) {
	const rounds, goodShare = 8, 0.4
	k := len(q.center)
	points, weights := mat.NewDense(250*k, k, nil), make([]float64, 250*k)
	for range rounds {
		for i := range weights {
			theta := points.RawRowView(i)
			logProposal := q.draw(theta, stream)
			weights[i] = t.logDensity(theta) - logProposal
		}
		largest := floats.Max(weights)
		for i, w := range weights {
			weights[i] = math.Exp(w - largest)
		}
		floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
		share := float64(len(weights)) / floats.Dot(weights, weights)
		if !(share > 0.01) {
			return q, false
		}
		next, ok := matchedProposal(points, weights)
		if !ok || share > goodShare {
			return next, ok
		}
		q = next
	}
	return q, true
}

// walk fills chain with every thin-th state of an independence Metropolis
// sampler, and returns the share of moves accepted. start must be possible.
func (q proposal) walk(t *target, chain *mat.Dense, start []float64, thin int, stream *random.Stream) float64 {
	const warmup = 50
	rows, k := chain.Dims()
	state, trial := slices.Clone(start), make([]float64, k)
	logWeight := math.Inf(-1)
	step := func() int {
		logProposal := q.draw(trial, stream)
		w := t.logDensity(trial) - logProposal
		if u := stream.Uniform(); w > logWeight || u < math.Exp(w-logWeight) {
			copy(state, trial)
			logWeight = w
			return 1
		}
		return 0
	}
	for range warmup * thin {
		step()
	}
	accepted := 0
	for row := range rows {
		for range thin {
			accepted += step()
		}
		copy(chain.RawRowView(row), state)
	}
	return float64(accepted) / float64(rows*thin)
}
