// Package random gives independent, repeatable streams of random numbers.
package random

import (
	"math/bits"
	"math/rand/v2"
)

// Stream is Blackman and Vigna's xoshiro256++ generator. It is a rand.Source,
// and is not safe for concurrent use.
type Stream struct{ a, b, c, d uint64 }

// Derive returns the seed for one purpose and index under a parent seed.
func Derive(seed uint64, purpose string, index int) uint64 {
	key := mix(seed)
	for i := range len(purpose) {
		key = mix(key ^ uint64(purpose[i]))
	}
	return mix(mix(key) ^ uint64(index))
}

// New returns the stream for one purpose and index under a seed.
func New(seed uint64, purpose string, index int) *Stream {
	a := Derive(seed, purpose, index)
	b := mix(a)
	c := mix(b)
	return &Stream{a, b, c, mix(c)}
}

// From returns src itself if it is a Stream, or else a Stream seeded from it.
func From(src rand.Source) *Stream {
	if stream, ok := src.(*Stream); ok {
		return stream
	}
	return New(src.Uint64(), "source", 0)
}

// mix is one step of SplitMix64.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// next works on a value, so that a loop can keep the state in registers.
func (s Stream) next() (Stream, uint64) {
	c, d := s.c^s.a, s.d^s.b
	return Stream{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}, bits.RotateLeft64(s.a+s.d, 23) + s.a
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() (value uint64) {
	*s, value = s.next()
	return value
}

// Uniform returns a number strictly between 0 and 1.
func (s *Stream) Uniform() float64 {
	return (float64(s.Uint64()>>12) + 0.5) * 0x1p-52
}

// Index returns one of 0 to n-1.
func (s *Stream) Index(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Shuffle puts values in random order.
func (s *Stream) Shuffle(values []int) {
	for i := len(values) - 1; i > 0; i-- {
		j := s.Index(i + 1)
		values[i], values[j] = values[j], values[i]
	}
}
