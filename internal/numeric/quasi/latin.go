package quasi

import (
	"math/bits"

	"github.com/pfail/pfail/internal/numeric/random"
)

// Latin gives Latin hypercubes of a fixed size, one after another. Its memory does
// not grow with the size, as each coordinate's permutation is a keyed cipher.
type Latin struct {
	size, index uint64
	keys        []uint64
	stream      *random.Stream
}

// NewLatin returns hypercubes of size points with dim coordinates.
func NewLatin(dim, size int, stream *random.Stream) *Latin {
	return &Latin{size: uint64(size), keys: make([]uint64, dim), stream: stream}
}

// Fill writes the next points to the rows of dst, strictly inside the cube.
func (l *Latin) Fill(dst []float64) {
	for ; len(dst) > 0; dst = dst[len(l.keys):] {
		for i := range l.keys {
			if l.index == 0 {
				l.keys[i] = l.stream.Uint64()
			}
			// The shift makes each point uniform, however imperfect the cipher.
			stratum := (permute(l.index, l.size, l.keys[i]) + l.keys[i]>>1%l.size) % l.size
			dst[i] = min((float64(stratum)+l.stream.Uniform())/float64(l.size), 1-0x1p-53)
		}
		l.index = (l.index + 1) % l.size
	}
}

// permute is a Feistel network, repeated until its value is below size.
func permute(value, size, key uint64) uint64 {
	half := max(1, (bits.Len64(size-1)+1)/2)
	for {
		left, right := value>>half, value&(1<<half-1)
		for round := range uint64(4) {
			hash := (right + round<<32 ^ key) * 0x9e3779b97f4a7c15
			left, right = right, left^(hash^hash>>29)*0xbf58476d1ce4e5b9>>(64-half)
		}
		if value = left<<half | right; value < size {
			return value
		}
	}
}
