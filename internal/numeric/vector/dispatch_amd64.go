//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func exp(dst, x []float64) {
	if hasAVX2 {
		expAVX2(dst, x)
		return
	}
	expPortable(dst, x)
}

//go:noescape
func expAVX2(dst, x []float64)

func log(dst, x []float64) {
	if hasAVX2 {
		logAVX2(dst, x)
		return
	}
	logPortable(dst, x)
}

//go:noescape
func logAVX2(dst, x []float64)

func sqrt(dst, x []float64) {
	if hasAVX2 {
		sqrtAVX2(dst, x)
		return
	}
	sqrtPortable(dst, x)
}

//go:noescape
func sqrtAVX2(dst, x []float64)

func affine(dst, x []float64, a, b float64) {
	if hasAVX2 {
		affineAVX2(dst, x, a, b)
		return
	}
	affinePortable(dst, x, a, b)
}

//go:noescape
func affineAVX2(dst, x []float64, a, b float64)

func standardize(dst, x []float64, center, a float64) {
	if hasAVX2 {
		standardizeAVX2(dst, x, center, a)
		return
	}
	standardizePortable(dst, x, center, a)
}

//go:noescape
func standardizeAVX2(dst, x []float64, center, a float64)

func addScaled(dst, x []float64, a float64) {
	if hasAVX2 {
		addScaledAVX2(dst, x, a)
		return
	}
	addScaledPortable(dst, x, a)
}

//go:noescape
func addScaledAVX2(dst, x []float64, a float64)

func addCentered(dst, x, y []float64, center, a, b, c float64) {
	if hasAVX2 {
		addCenteredAVX2(dst, x, y, center, a, b, c)
		return
	}
	addCenteredPortable(dst, x, y, center, a, b, c)
}

//go:noescape
func addCenteredAVX2(dst, x, y []float64, center, a, b, c float64)

func addParabola(dst, x []float64, center, a, b, c float64) {
	if hasAVX2 {
		addParabolaAVX2(dst, x, center, a, b, c)
		return
	}
	addParabolaPortable(dst, x, center, a, b, c)
}

//go:noescape
func addParabolaAVX2(dst, x []float64, center, a, b, c float64)

func add(dst, x, y []float64) {
	if hasAVX2 {
		addAVX2(dst, x, y)
		return
	}
	addPortable(dst, x, y)
}

//go:noescape
func addAVX2(dst, x, y []float64)

func sub(dst, x, y []float64) {
	if hasAVX2 {
		subAVX2(dst, x, y)
		return
	}
	subPortable(dst, x, y)
}

//go:noescape
func subAVX2(dst, x, y []float64)

func mul(dst, x, y []float64) {
	if hasAVX2 {
		mulAVX2(dst, x, y)
		return
	}
	mulPortable(dst, x, y)
}

//go:noescape
func mulAVX2(dst, x, y []float64)

func div(dst, x, y []float64) {
	if hasAVX2 {
		divAVX2(dst, x, y)
		return
	}
	divPortable(dst, x, y)
}

//go:noescape
func divAVX2(dst, x, y []float64)

func sum(x []float64) float64 {
	if hasAVX2 {
		return sumAVX2(x)
	}
	return sumPortable(x)
}

//go:noescape
func sumAVX2(x []float64) float64

func dot(x, y []float64) float64 {
	if hasAVX2 {
		return dotAVX2(x, y)
	}
	return dotPortable(x, y)
}

//go:noescape
func dotAVX2(x, y []float64) float64

func largest(x []float64) float64 {
	if hasAVX2 {
		return largestAVX2(x)
	}
	return largestPortable(x)
}

//go:noescape
func largestAVX2(x []float64) float64

func reciprocal(dst, x []float64) {
	if hasAVX2 {
		reciprocalAVX2(dst, x)
		return
	}
	reciprocalPortable(dst, x)
}

//go:noescape
func reciprocalAVX2(dst, x []float64)

func distance(dst, x []float64, center, a float64) {
	if hasAVX2 {
		distanceAVX2(dst, x, center, a)
		return
	}
	distancePortable(dst, x, center, a)
}

//go:noescape
func distanceAVX2(dst, x []float64, center, a float64)

func fillOutside(dst, x []float64, low, high, value float64) {
	if hasAVX2 {
		fillOutsideAVX2(dst, x, low, high, value)
		return
	}
	fillOutsidePortable(dst, x, low, high, value)
}

//go:noescape
func fillOutsideAVX2(dst, x []float64, low, high, value float64)

func addRounding(dst, x []float64, a float64) {
	if hasAVX2 {
		addRoundingAVX2(dst, x, a)
		return
	}
	addRoundingPortable(dst, x, a)
}

//go:noescape
func addRoundingAVX2(dst, x []float64, a float64)
