package inference

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/copula"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
)

// Paired is what two columns of the same rows say together.
type Paired struct {
	// First and Second have new Candidates and Origins, which go together by index. Give
	// both to isus.FromData, for one problem. Their Ranking and Fractile remain those of
	// each column alone. They cannot be saved: save the results that were paired.
	First, Second Result
	// Correlations holds that of each candidate's Gaussian copula: the correlation of the
	// two variables' normal scores.
	Correlations []float64
}

// mostPairTrials takes some tenths of a second, and serves correlations up to about ±0.99.
const mostPairTrials = 1 << 21

var errPairDegenerate = invalid.Input("Pair", errors.New("the columns are tied so closely, or a row lies so far off the rest, that their joint "+
	"posterior cannot be sampled; look for an outlier, or write one variable as a function of the other and of a residual that has its own column"))

// Pair learns the dependence of two variables from results of Infer whose values, index
// by index, were measured on the same specimens. It joins them by a Gaussian copula, with
// a prior that is flat in atanh of its correlation, and draws the families, the parameters
// and the correlation from their joint posterior.
//
// It takes from 5 to 2000 rows of exact, unscreened values. A correlation beyond about
// ±0.99 is an error. A Gaussian copula has no tail dependence: extremes of the two come
// together less often than under other copulas that fit the same rows.
func Pair(ctx context.Context, first, second Result) (_ Paired, err error) {
	const leastEffective = 100
	defer parallel.Recover(&err)
	results := [2]Result{first, second}
	if err := checkPair(results); err != nil {
		return Paired{}, invalid.Input("Pair", err)
	}
	progress.Report(ctx, "paired columns", 0, 0)
	pair := &posterior.Pair{}
	var nodes [2][]copula.Node
	var origins [2][]Origin
	for k, r := range results {
		own := *posterior.Of(r)
		own.Pair, pair.Members[k], pair.Values[k] = pair, &own, r.question.data.Values
		pair.Seed = random.Derive(pair.Seed^own.Population, "pair", k)
		nodes[k], origins[k] = r.pairNodes()
	}
	// Few candidates need as sound a sample to be picked from as many do.
	count := len(first.Candidates)
	joint := copula.Join(nodes, copula.Plan{Draws: max(count, 4000), MostTrials: mostPairTrials}, random.New(pair.Seed, "candidates", 0))
	if joint.Effective < leastEffective {
		return Paired{}, errPairDegenerate
	}
	for _, d := range joint.Draws[:count] {
		pair.Correlations = append(pair.Correlations, d.Correlation)
	}
	for k := range results {
		r := &results[k]
		r.Candidates, r.Origins = make([]distributions.Distribution, count), make([]Origin, count)
		for j, d := range joint.Draws[:count] {
			r.Candidates[j], r.Origins[j] = nodes[k][d.Nodes[k]].Distribution, origins[k][d.Nodes[k]]
		}
		pair.Members[k].Origins, r.handle = familiesOf(r.Origins), posterior.NewHandle(pair.Members[k])
	}
	if pair.Plausible, err = plausiblePairs(ctx, pair); err != nil {
		return Paired{}, err
	}
	return Paired{results[0], results[1], slices.Clone(pair.Correlations)}, nil
}

func checkPair(results [2]Result) error {
	const fewest, most = 5, 2000
	for k, r := range results {
		if err := r.checkPairable(); err != nil {
			return fmt.Errorf("the %s variable %w", [2]string{"first", "second"}[k], err)
		}
	}
	switch n, other := len(results[0].question.data.Values), len(results[1].question.data.Values); {
	case n != other:
		return fmt.Errorf("the variables have %d and %d values, but each row must hold both", n, other)
	case n < fewest:
		return fmt.Errorf("a correlation cannot be learned from %d rows; it takes at least %d", n, fewest)
	case n > most:
		return fmt.Errorf("there are %d rows, and at most %d can be paired; with so many, state the distributions and their correlation", n, most)
	case len(results[0].Candidates) != len(results[1].Candidates):
		return fmt.Errorf("the variables have %d and %d candidates; infer as many for both", len(results[0].Candidates), len(results[1].Candidates))
	}
	return nil
}

func (r Result) checkPairable() error {
	switch {
	case r.question == nil:
		return errors.New("does not come from Infer")
	case posterior.Of(r).Pair != nil:
		return errors.New("is in a pair already, and can be in only one")
	case r.question.settings.Screened:
		return errors.New("is screened, which also distorts its partner's values; that is not allowed for")
	}
	low, high := r.question.settings.bounds()
	for i, x := range r.question.data.Values {
		switch row, _ := r.question.data.row(i); {
		case row.kind != Exact:
			return fmt.Errorf("has a censored value or a class (%g), and only exact values can be paired", x)
		case row.count != 1:
			return errors.New("has counts, and only single tests can be paired")
		case x == low || x == high:
			return fmt.Errorf("has the value %g on its bound, where it has no normal score; widen the bound", x)
		}
	}
	return nil
}

// pairNodes takes more of an unlikely family's draws than its due, as the other column may favor it.
func (r Result) pairNodes() (nodes []copula.Node, origins []Origin) {
	const fewest, most = 100, 4000
	for _, fit := range r.Fits {
		if fit.Posterior == nil {
			continue
		}
		rows, _ := fit.Posterior.Draws.Dims()
		count := min(rows, max(fewest, int(most*math.Sqrt(fit.Probability))))
		for i := range count {
			params := mat.Row(nil, i*rows/count, fit.Posterior.Draws)
			if d, _, err := r.question.settings.candidate(fit.Family.New(params)); err == nil {
				nodes = append(nodes, copula.NewNode(d, fit.Probability/float64(count), r.question.data.Values))
				origins = append(origins, Origin{Family: fit.Family.Name, Params: params})
			}
		}
	}
	return nodes, origins
}
