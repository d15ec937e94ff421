package distributions

import (
	"math/rand/v2"

	"github.com/pfail/pfail/internal/numeric/random"
	"github.com/pfail/pfail/internal/numeric/shape"
)

// Sample fills dst with independent draws from d. Any source with
// a Uint64 method serves, such as those of golang.org/x/exp/rand. If src is nil, or
// d is nil or invalid, it fills dst with NaN.
func Sample(d Distribution, src rand.Source, dst []float64) {
	if src == nil || validate(d) != nil {
		shape.FillNaN(dst)
		return
	}
	random.From(src).Normals(dst)
	for i, u := range dst {
		dst[i] = d.FromNormal(u)
	}
}
