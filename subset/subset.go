package subset

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/limitstate"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/engine/progress"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/mcmc"
)

// Settings control [Run]. The zero value gives the defaults.
type Settings struct {
	Seed     uint64
	Samples  int         // for each level; default 1000
	P0       float64     // conditional probability of a level, up to 0.5; default 0.1
	Kernel   mcmc.Kernel // default mcmc.Adaptive
	MaxCalls int         // no level starts that could pass it; default no limit
}

// smallestProbability ends the search for failure, with room for the error of
// an estimate of 1e-25.
const smallestProbability = 1e-28

func (s *Settings) complete(dim int) error {
	s.Kernel = cmp.Or(s.Kernel, mcmc.Adaptive)
	if err := cmp.Or(
		invalid.Count("Samples", &s.Samples, 1000, 10, limitstate.MostSamples(dim)),
		invalid.Fraction("P0", &s.P0, 0.1, 0.5),
	); err != nil {
		return err
	}
	if s.MaxCalls = cmp.Or(s.MaxCalls, math.MaxInt); s.MaxCalls < s.Samples {
		return invalid.Value("MaxCalls", s.MaxCalls, fmt.Sprintf("at least the %d samples of one level", s.Samples))
	}
	if least := max(2, s.Kernel.MinChains(dim)); s.chains() < least {
		return invalid.Input("Samples", fmt.Errorf("%d samples at a level probability of %g start %d chains, but the %s kernel needs %d for %d variables",
			s.Samples, s.P0, s.chains(), s.Kernel, least, dim))
	}
	return nil
}

func (s *Settings) chains() int { return int(math.Round(float64(s.Samples) * s.P0)) }

type simulation struct {
	Settings
	model    *limitstate.Evaluator
	stream   *random.Stream
	stepper  *mcmc.Stepper
	scratch  []float64
	warnings []string
}

// Run estimates the problem's failure probability.
func Run(ctx context.Context, problem pfail.Problem, settings Settings) (result Result, err error) {
	defer invalid.OnError(&err, &result, Result{Estimate: invalid.NoEstimate(), AuBeckCoV: math.NaN()})
	defer parallel.Recover(&err)
	model, err := limitstate.New(problem)
	if err != nil {
		return Result{}, err
	}
	if err := settings.complete(model.Dim); err != nil {
		return Result{}, err
	}
	s := simulation{Settings: settings, model: model, stream: random.New(settings.Seed, "subset", 0)}
	if s.stepper, err = mcmc.NewStepper(s.Kernel, s.stream); err != nil {
		return Result{}, err
	}
	s.scratch = make([]float64, s.Samples)

	var levels []Level
	level, err := s.firstLevel(ctx)
	for reached := 1.0; err == nil; {
		level.setThreshold(nextThreshold(level.G, s.chains(), s.scratch))
		reached *= level.Probability
		end := s.ending(level, reached)
		if end != goOn {
			level.setThreshold(0)
			return s.result(append(levels, level), end), nil
		}
		levels = append(levels, level)
		level, err = s.nextLevel(ctx, level, len(levels)+1)
	}
	return Result{}, err
}

// ending is the reason that a level is the last.
type ending int

const (
	goOn ending = iota
	reachedFailure
	stalled
	tooUnlikely
	outOfCalls
)

func (s *simulation) ending(level Level, reached float64) ending {
	switch {
	case level.Threshold == 0:
		return reachedFailure
	case level.Count == 0:
		return stalled
	case reached < smallestProbability:
		return tooUnlikely
	case s.Samples-level.Count > s.MaxCalls-s.model.Calls:
		return outOfCalls
	}
	return goOn
}

func (s *simulation) newLevel(chains int) Level {
	return Level{
		G: make([]float64, s.Samples), Ancestors: make([]int, s.Samples), Chains: chains,
		Normal: mat.NewDense(s.Samples, s.model.Dim, nil), inputs: s.model.Problem.Inputs,
	}
}

func (s *simulation) firstLevel(ctx context.Context) (Level, error) {
	progress.Report(ctx, "level 1", 0, s.Samples)
	level := s.newLevel(s.Samples)
	level.Acceptance = 1
	for k := range level.Ancestors {
		level.Ancestors[k] = k
	}
	u := level.Normal.RawMatrix().Data
	s.stream.Normals(u)
	return level, s.model.Evaluate(ctx, u, level.G)
}

// nextLevel runs a chain from each sample that passed the last threshold.
func (s *simulation) nextLevel(ctx context.Context, last Level, number int) (Level, error) {
	seeds := last.passed()
	s.stream.Shuffle(seeds) // the first chains may get one step more
	chains, dim := len(seeds), s.model.Dim
	level := s.newLevel(chains)
	states, g := mat.NewDense(chains, dim, nil), make([]float64, chains)
	for chain, k := range seeds {
		copy(states.RawRowView(chain), last.Normal.RawRowView(k))
		g[chain], level.Ancestors[chain] = last.G[k], last.Ancestors[k]
	}
	stepper, err := s.stepperFor(states, number)
	if err != nil {
		return Level{}, err
	}
	threshold := last.Threshold
	judge := func(proposals *mat.Dense, chains []int, accept []bool) error {
		proposed := s.scratch[:len(chains)]
		err := s.model.Evaluate(ctx, proposals.RawMatrix().Data, proposed)
		for k, value := range proposed {
			accept[k] = value <= threshold
			g[chains[k]] = [2]float64{g[chains[k]], value}[count(accept[k])] // no branch to mispredict
		}
		return err
	}
	stage, moves := "level "+strconv.Itoa(number), 0
	for done := 0; done < s.Samples; done += chains {
		n := min(chains, s.Samples-done)
		if done > 0 {
			moved, err := stepper.Step(n, judge)
			if err != nil {
				return Level{}, err
			}
			moves += moved
		}
		copy(level.Normal.RawMatrix().Data[done*dim:], states.RawMatrix().Data[:n*dim])
		copy(level.G[done:], g[:n])
		copy(level.Ancestors[done:], level.Ancestors[:n])
		progress.Report(ctx, stage, done+n, s.Samples)
	}
	level.Acceptance = float64(moves) / float64(s.Samples-chains)
	return level, nil
}

// stepperFor starts the chains. Ties can leave too few of them for the kernel.
func (s *simulation) stepperFor(states *mat.Dense, number int) (stepper *mcmc.Stepper, err error) {
	stepper = s.stepper
	if chains, dim := states.Dims(); chains < s.Kernel.MinChains(dim) {
		s.warnings = append(s.warnings, fmt.Sprintf(
			"level %d has only %d chains, too few for the %s kernel, so it used the adaptive one", number, chains, s.Kernel))
		if stepper, err = mcmc.NewStepper(mcmc.Adaptive, s.stream); err != nil {
			return nil, err
		}
	}
	return stepper, stepper.Reset(states)
}
