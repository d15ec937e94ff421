package distributions

import (
	"math/rand/v2"

	"github.com/pfail/pfail/internal/numeric/random"
)

// Sample fills dst with independent draws from d, which must be valid. Any
// source with a Uint64 method serves, such as those of golang.org/x/exp/rand.
func Sample(d Distribution, src rand.Source, dst []float64) {
	random.From(src).Normals(dst)
	for i, u := range dst {
		dst[i] = d.FromNormal(u)
	}
}
