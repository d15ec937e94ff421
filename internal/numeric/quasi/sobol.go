// Package quasi gives randomized point sets that fill the unit cube more evenly
// than chance. Each point by itself is uniform, so means stay unbiased.
package quasi

import (
	"math/bits"

	"github.com/pfail/pfail/internal/numeric/random"
)

// polynomial is a primitive polynomial over GF(2), by its inner coefficients,
// with Joe and Kuo's initial direction numbers: one for each degree.
type polynomial struct {
	inner   uint
	initial []uint64
}

var polynomials = [...]polynomial{
	{0, []uint64{1}}, {1, []uint64{1, 3}}, {1, []uint64{1, 3, 1}}, {2, []uint64{1, 1, 1}},
	{1, []uint64{1, 1, 3, 3}}, {4, []uint64{1, 3, 5, 13}}, {2, []uint64{1, 1, 5, 5, 17}},
	{4, []uint64{1, 1, 5, 5, 5}}, {7, []uint64{1, 1, 7, 11, 19}}, {11, []uint64{1, 1, 5, 1, 1}},
	{13, []uint64{1, 1, 1, 3, 11}}, {14, []uint64{1, 3, 5, 5, 31}}, {1, []uint64{1, 3, 3, 9, 7, 49}},
	{13, []uint64{1, 1, 1, 15, 21, 21}}, {16, []uint64{1, 3, 1, 13, 27, 49}},
}

// EvenDims is how many coordinates follow Sobol's sequence. The rest are
// independent, as a few thousand points cannot be even in more.
const EvenDims = len(polynomials) + 1

// directions are kept with their bits reversed, the form that scrambling needs.
var directions = buildDirections()

func buildDirections() (v [64][EvenDims]uint64) {
	for k := range v {
		v[k][0] = 1 << k
	}
	for i, p := range polynomials {
		degree := len(p.initial)
		for k := range v {
			if k < degree {
				v[k][i+1] = bits.Reverse64(p.initial[k] << (63 - k))
				continue
			}
			v[k][i+1] = v[k-degree][i+1] ^ v[k-degree][i+1]<<degree
			for lag := 1; lag < degree; lag++ {
				v[k][i+1] ^= uint64(p.inner>>(degree-1-lag)&1) * v[k-lag][i+1]
			}
		}
	}
	return v
}

// Sobol is Sobol's sequence under a nested scrambling, by hashing as Laine and
// Karras do. Its first 2^k points are the most even.
type Sobol struct {
	dim    int
	index  uint64
	stream *random.Stream
	state  [EvenDims]uint64
	keys   [EvenDims][4]uint64
}

// NewSobol returns a sequence of points with dim coordinates.
func NewSobol(dim int, stream *random.Stream) *Sobol {
	s := &Sobol{dim: dim, stream: stream}
	for i := range min(dim, EvenDims) {
		s.keys[i] = [4]uint64{stream.Uint64(), stream.Uint64() | 1, stream.Uint64(), stream.Uint64() | 1}
	}
	return s
}

// Fill writes the next points to the rows of dst, strictly inside the cube.
func (s *Sobol) Fill(dst []float64) {
	even := min(s.dim, EvenDims)
	for ; len(dst) > 0; dst = dst[s.dim:] {
		s.index++
		step := &directions[bits.TrailingZeros64(s.index)]
		for i := range even {
			dst[i] = (float64(bits.Reverse64(scramble(s.state[i], &s.keys[i]))>>12) + 0.5) * 0x1p-52
			s.state[i] ^= step[i]
		}
		for i := even; i < s.dim; i++ {
			dst[i] = s.stream.Uniform()
		}
	}
}

// scramble is a bijection in which each bit depends only on those below it.
func scramble(x uint64, key *[4]uint64) uint64 {
	x = (x + key[0]) * key[1]
	x ^= x * 0x9e3779b97f4a7c16
	x = (x + key[2]) * key[3]
	return x ^ x*0xbf58476d1ce4e5b6
}
