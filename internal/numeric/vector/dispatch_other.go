//go:build !amd64 || purego

package vector

func exp(dst, x []float64) { expPortable(dst, x) }

func log(dst, x []float64) { logPortable(dst, x) }

func sqrt(dst, x []float64) { sqrtPortable(dst, x) }

func affine(dst, x []float64, a, b float64) { affinePortable(dst, x, a, b) }

func standardize(dst, x []float64, center, a float64) { standardizePortable(dst, x, center, a) }

func addScaled(dst, x []float64, a float64) { addScaledPortable(dst, x, a) }

func addCentered(dst, x, y []float64, center, a, b, c float64) {
	addCenteredPortable(dst, x, y, center, a, b, c)
}

func addParabola(dst, x []float64, center, a, b, c float64) {
	addParabolaPortable(dst, x, center, a, b, c)
}

func add(dst, x, y []float64) { addPortable(dst, x, y) }

func sub(dst, x, y []float64) { subPortable(dst, x, y) }

func mul(dst, x, y []float64) { mulPortable(dst, x, y) }

func div(dst, x, y []float64) { divPortable(dst, x, y) }

func sum(x []float64) float64 { return sumPortable(x) }

func dot(x, y []float64) float64 { return dotPortable(x, y) }

func largest(x []float64) float64 { return largestPortable(x) }

func reciprocal(dst, x []float64) { reciprocalPortable(dst, x) }

func distance(dst, x []float64, center, a float64) { distancePortable(dst, x, center, a) }

func fillOutside(dst, x []float64, low, high, value float64) {
	fillOutsidePortable(dst, x, low, high, value)
}

func addRounding(dst, x []float64, a float64) { addRoundingPortable(dst, x, a) }
