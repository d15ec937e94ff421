// Package vector does arithmetic on slices of float64, with AVX2 and FMA
// instructions where the processor has them and in plain Go elsewhere or under
// the purego build tag.
//
// A function with a dst writes len(dst) elements, so its inputs must be at least
// that long. An input may be dst itself, but must not overlap it otherwise.
// Nothing allocates. The bits of an element depend neither on its position nor
// on the length of the slice; the last bit may differ between the two paths.
package vector

// Exp sets dst = exp(x).
func Exp(dst, x []float64) { exp(dst, x[:len(dst)]) }

// Log sets dst = log(x).
func Log(dst, x []float64) { log(dst, x[:len(dst)]) }

// LogScaled sets dst = log(a*x) as if the product were exact, so that results
// near zero keep their digits. It gives NaN unless the product is positive and
// finite. Here x must not be dst.
func LogScaled(dst, x []float64, a float64) {
	Affine(dst, x, a, 0)
	Log(dst, dst)
	addRounding(dst, x[:len(dst)], a)
}

// Reciprocal sets dst = 1/x.
func Reciprocal(dst, x []float64) { reciprocal(dst, x[:len(dst)]) }

// Sqrt sets dst = sqrt(x).
func Sqrt(dst, x []float64) { sqrt(dst, x[:len(dst)]) }

// Affine sets dst = a*x + b.
func Affine(dst, x []float64, a, b float64) { affine(dst, x[:len(dst)], a, b) }

// Standardize sets dst = a*(x-center), which does not cancel as Affine would.
func Standardize(dst, x []float64, center, a float64) { standardize(dst, x[:len(dst)], center, a) }

// Distance sets dst = a*|x-center|.
func Distance(dst, x []float64, center, a float64) { distance(dst, x[:len(dst)], center, a) }

// FillOutside sets dst = value where x < low or x > high.
func FillOutside(dst, x []float64, low, high, value float64) {
	fillOutside(dst, x[:len(dst)], low, high, value)
}

// AddScaled adds a*x to dst.
func AddScaled(dst, x []float64, a float64) { addScaled(dst, x[:len(dst)], a) }

// AddLinear adds a*x + b*y + c to dst.
func AddLinear(dst, x, y []float64, a, b, c float64) { AddCentered(dst, x, y, 0, a, b, c) }

// AddCentered adds a*(x-center) + b*y + c to dst.
func AddCentered(dst, x, y []float64, center, a, b, c float64) {
	addCentered(dst, x[:len(dst)], y[:len(dst)], center, a, b, c)
}

// AddSquared adds a*(x-center)^2 to dst.
func AddSquared(dst, x []float64, center, a float64) { AddParabola(dst, x, center, a, 0, 0) }

// AddParabola adds a*t^2 + b*t + c to dst, where t = x-center.
func AddParabola(dst, x []float64, center, a, b, c float64) {
	addParabola(dst, x[:len(dst)], center, a, b, c)
}

// Add sets dst = x + y.
func Add(dst, x, y []float64) { add(dst, x[:len(dst)], y[:len(dst)]) }

// Sub sets dst = x - y.
func Sub(dst, x, y []float64) { sub(dst, x[:len(dst)], y[:len(dst)]) }

// Mul sets dst = x * y.
func Mul(dst, x, y []float64) { mul(dst, x[:len(dst)], y[:len(dst)]) }

// Div sets dst = x / y.
func Div(dst, x, y []float64) { div(dst, x[:len(dst)], y[:len(dst)]) }

// Sum returns the sum of x.
func Sum(x []float64) float64 { return sum(x) }

// Dot returns the sum of x*y over the length of x.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Max returns the largest element: -Inf if there is none, NaN if any is NaN.
func Max(x []float64) float64 { return largest(x) }
