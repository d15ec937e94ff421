package mcmc

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Judge decides on a batch of proposals, row k of which belongs to chains[k].
// For chains to follow φ(u)·L(u), it sets accept[k] with probability
// min(1, L(proposal)/L(state)). For a restriction to a set, L is its indicator.
type Judge func(proposals *mat.Dense, chains []int, accept []bool) error

// Stepper moves chains by proposals that leave the standard normal density φ
// unchanged. Make one with NewStepper. It is not safe for concurrent use.
type Stepper struct {
	kernel Kernel
	stream *random.Stream
	states *mat.Dense

	// scale is that of the adaptive kernel's steps, and outlives Reset. It is the
	// same for all components: tuning each to the chains' spread in it keeps those
	// that are narrow by chance narrow, which biases pf low.
	scale       float64
	adaptations int

	proposals []float64
	batch     mat.Dense
	chains    []int
	accept    []bool
	taken     []int
}

// NewStepper returns a Stepper that draws from src. The empty kernel is Adaptive.
func NewStepper(kernel Kernel, src rand.Source) (*Stepper, error) {
	kernel = cmp.Or(kernel, Adaptive)
	if err := kernel.validate(); err != nil {
		return nil, err
	}
	if src == nil {
		return nil, invalid.Input("src", errors.New("is nil"))
	}
	return &Stepper{kernel: kernel, stream: random.From(src), scale: 0.6}, nil
}

// Reset starts a chain at each row of states, which Step then updates in place.
func (s *Stepper) Reset(states *mat.Dense) error {
	if s == nil || s.stream == nil {
		return invalid.Input("Stepper", errors.New("must come from NewStepper"))
	}
	if states == nil || states.IsEmpty() {
		return invalid.Input("states", errors.New("there is no chain"))
	}
	chains, dim := states.Dims()
	if err := s.kernel.validateChains(chains, dim); err != nil {
		return err
	}
	s.states, s.adaptations = states, 0
	s.proposals = resize(s.proposals, chains*dim)
	s.chains, s.accept, s.taken = resize(s.chains, chains), resize(s.accept, chains), resize(s.taken, chains)
	return nil
}

func resize[T float64 | int | bool](values []T, n int) []T {
	return slices.Grow(values[:0], n)[:n]
}

// Step moves the first n chains once, and returns how many of them changed.
// The judge never sees a proposal that equals its chain's state. A panic in the
// judge becomes an error.
func (s *Stepper) Step(n int, judge Judge) (moved int, err error) {
	defer parallel.Recover(&err)
	if s == nil || s.states == nil || judge == nil {
		return 0, invalid.Input("Step", errors.New("needs a judge, and a call of Reset first"))
	}
	if n < 1 || n > len(s.chains) {
		return 0, invalid.Value("n", n, "a number of the chains given to Reset")
	}
	switch s.kernel {
	case ModifiedMetropolis:
		return s.settle(s.proposeComponents(n), judge)
	case Stretch:
		even, err := s.settle(s.proposeStretches(0, n), judge)
		if err != nil {
			return even, err
		}
		odd, err := s.settle(s.proposeStretches(1, n), judge)
		return even + odd, err
	default:
		moved, err = s.settle(s.proposeConditional(n), judge)
		s.adapt(moved, n)
		return moved, err
	}
}

// settle has the first count proposals judged, and takes those accepted.
func (s *Stepper) settle(count int, judge Judge) (moved int, err error) {
	if count == 0 {
		return 0, nil
	}
	raw := s.states.RawMatrix()
	raw.Rows, raw.Stride, raw.Data = count, raw.Cols, s.proposals[:count*raw.Cols]
	s.batch.SetRawMatrix(raw)
	clear(s.accept[:count])
	if err := judge(&s.batch, s.chains[:count], s.accept[:count]); err != nil {
		return 0, err
	}
	// Listing the accepted first avoids a branch that goes either way at random.
	for k, accepted := range s.accept[:count] {
		s.taken[moved] = k
		if accepted {
			moved++
		}
	}
	states, dim := s.states.RawMatrix(), raw.Cols
	for _, k := range s.taken[:moved] {
		copy(states.Data[s.chains[k]*states.Stride:][:dim], s.proposals[k*dim:])
	}
	return moved, nil
}

func (s *Stepper) proposeComponents(n int) (count int) {
	_, dim := s.states.Dims()
	for chain := range n {
		proposal, moved := s.proposals[count*dim:][:dim], false
		s.stream.Normals(proposal)
		for i, u := range s.states.RawRowView(chain) {
			if v := u + proposal[i]; metropolis((u*u-v*v)/2, s.stream) {
				proposal[i], moved = v, true
			} else {
				proposal[i] = u
			}
		}
		if moved {
			s.chains[count] = chain
			count++
		}
	}
	return count
}

func (s *Stepper) proposeStretches(parity, n int) (count int) {
	_, dim := s.states.Dims()
	for chain := parity; chain < n; chain += 2 {
		proposal, state := s.proposals[count*dim:][:dim], s.states.RawRowView(chain)
		logFactor, moved := proposeStretch(proposal, s.states, chain, s.stream)
		if moved && metropolis(logFactor+(vector.Dot(state, state)-vector.Dot(proposal, proposal))/2, s.stream) {
			s.chains[count] = chain
			count++
		}
	}
	return count
}

func (s *Stepper) proposeConditional(n int) int {
	raw := s.states.RawMatrix()
	dim := raw.Cols
	proposals, keep := s.proposals[:n*dim], math.Sqrt(1-s.scale*s.scale)
	s.stream.Normals(proposals)
	vector.Affine(proposals, proposals, s.scale, 0)
	if raw.Stride == dim {
		vector.AddScaled(proposals, raw.Data[:n*dim], keep)
	}
	for chain := range n {
		if s.chains[chain] = chain; raw.Stride != dim {
			vector.AddScaled(proposals[chain*dim:][:dim], s.states.RawRowView(chain), keep)
		}
	}
	return n
}

// adapt steers the acceptance rate by ever smaller changes of scale. A step of
// few chains is noisy, and counts for less.
func (s *Stepper) adapt(moved, n int) {
	const fullWeight = 50
	s.adaptations += n
	gain := min(1, float64(n)/fullWeight) / math.Sqrt(max(1, float64(s.adaptations)/float64(max(n, fullWeight))))
	s.scale = min(1, s.scale*math.Exp(gain*(float64(moved)/float64(n)-targetAcceptance)))
}
