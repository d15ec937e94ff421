// Package density evaluates the log densities of many distributions at one
// fixed set of points. Common families run on vector kernels over features of
// the points that are computed once; the rest use their own LogDensity.
package density

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Points is a fixed set of values. It is safe for concurrent use.
type Points struct {
	x                 []float64
	low, typical, top float64

	// tables fills from the front. The first is kept for the shift zero.
	tables   [cachedShifts]atomic.Pointer[features]
	building sync.Mutex
}

// NewPoints keeps x, which must not change afterward.
func NewPoints(x []float64) *Points {
	if len(x) == 0 {
		return &Points{}
	}
	return &Points{x: x, low: slices.Min(x), typical: roughMedian(x), top: vector.Max(x)}
}

func roughMedian(x []float64) float64 {
	sample := make([]float64, min(len(x), 63))
	for i := range sample {
		sample[i] = x[i*(len(x)/len(sample))]
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// Add adds d.LogDensity(x[start+k]) to each dst[k], for a valid d. The bits of
// each term depend only on d and the points, not on start, the length of dst or
// earlier calls. It allocates only to cache the features of a new shift.
func (p *Points) Add(dst []float64, d distributions.Distribution, start int) {
	x := p.x[start : start+len(dst)]
	var f formula
	if !f.prepare(d, p) {
		for k := range dst {
			dst[k] += d.LogDensity(x[k])
		}
		return
	}
	s := borrowScratch()
	defer scratchPool.Put(s)
	inside := f.inner.low <= p.low && p.top <= f.inner.high
	for at := 0; at < len(dst); at += blockSize {
		block := dst[at:min(at+blockSize, len(dst))]
		v := p.view(&f, start+at, len(block), s)
		if inside {
			f.add(block, &v, s)
		} else {
			f.addMasked(block, x[at:], d, &v, s)
		}
	}
}

// HasKernel reports whether d is of a built-in family that has a kernel. Such a
// density has one peak, and no pole or jump but at the ends of its support.
func (p *Points) HasKernel(d distributions.Distribution) bool {
	var f formula
	return f.prepare(d, p)
}

// addMasked is add for points that may lie outside the support. Those too close
// to its ends to tell are marked with NaN and left to d.
func (f *formula) addMasked(dst, x []float64, d distributions.Distribution, v *features, s *scratch) {
	terms := s.terms[:len(dst)]
	clear(terms)
	f.add(terms, v, s)
	vector.FillOutside(terms, x, f.inner.low, f.inner.high, math.NaN())
	vector.FillOutside(terms, x, f.outer.low, f.outer.high, math.Inf(-1))
	if math.IsNaN(vector.Sum(terms)) {
		for k, term := range terms {
			if math.IsNaN(term) {
				terms[k] = d.LogDensity(x[k])
			}
		}
	}
	vector.Add(dst, dst, terms)
}
