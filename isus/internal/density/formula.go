package density

import (
	"math"

	"github.com/pfail/pfail/distributions"
)

// Within these magnitudes no intermediate result overflows.
const (
	tiny = 1e-50
	huge = 1e50
)

func moderate(v float64) bool { return tiny <= v && v <= huge }

type interval struct{ low, high float64 }

type logFeature int

const (
	noLog logFeature = iota
	plainLog
	scaledLog
)

// formula is a distribution reduced to the coefficients of its family's kernel.
type formula struct {
	family                 family
	center, a, b, constant float64

	shift  float64
	shifts int     // how many nonzero terms shift sums
	travel float64 // the sum of their magnitudes
	blur   float64 // how near an end of the support the kernel loses its digits

	log   logFeature
	scale float64
	table *features

	// The kernel holds within inner; the density is zero beyond outer.
	inner, outer interval
}

// prepare reports whether a kernel can evaluate d accurately.
func (f *formula) prepare(d distributions.Distribution, p *Points) bool {
	if !f.setFamily(f.unwrap(d), p) || !(math.Abs(f.constant) <= huge && math.Abs(f.center) <= huge && f.travel <= huge) {
		return false
	}
	low, high := d.Support()
	below, above := f.margin(low), f.margin(high)
	f.inner = interval{max(low+below, -huge), min(high-above, huge)}
	f.outer = interval{low - below, high + above}
	if f.log == scaledLog {
		f.table = p.table(f.shift)
	}
	return true
}

// unwrap absorbs shifts and truncations and returns what they wrap.
func (f *formula) unwrap(d distributions.Distribution) distributions.Distribution {
	for {
		switch wrapper := d.(type) {
		case distributions.Shifted:
			f.move(wrapper.By)
			d = wrapper.Base
		case distributions.Truncated:
			f.constant -= math.Log(wrapper.Mass())
			d = wrapper.Base()
		default:
			return d
		}
	}
}

func (f *formula) move(by float64) {
	if by != 0 {
		f.shift += by
		f.shifts++
		f.travel += math.Abs(by)
	}
}

// margin returns the distance from an end of the support within which rounding
// could set the kernel apart from LogDensity.
func (f *formula) margin(end float64) float64 {
	if math.IsInf(end, 0) {
		return 0
	}
	margin := tiny + f.blur + 1e-15*(math.Abs(end)+f.travel)
	if f.shifts > 1 {
		// One subtraction rounds differently from several, and the density can be steep here.
		margin += 1e-6 * f.travel
	}
	return margin
}
