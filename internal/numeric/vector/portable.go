package vector

import "math"

func expPortable(dst, x []float64) {
	for i, v := range x {
		if v > 709 {
			// On amd64 math.Exp overflows a little early.
			dst[i] = math.Exp(v-1) * math.E
			continue
		}
		dst[i] = math.Exp(v)
	}
}

func logPortable(dst, x []float64) {
	for i, v := range x {
		if v < 0x1p-1022 {
			// On amd64 math.Log misreads subnormal numbers.
			dst[i] = math.Log(v*0x1p52) - 52*math.Ln2
			continue
		}
		dst[i] = math.Log(v)
	}
}

func sqrtPortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Sqrt(v)
	}
}

func affinePortable(dst, x []float64, a, b float64) {
	for i, v := range x {
		dst[i] = a*v + b
	}
}

func standardizePortable(dst, x []float64, center, a float64) {
	for i, v := range x {
		dst[i] = a * (v - center)
	}
}

func addScaledPortable(dst, x []float64, a float64) {
	for i, v := range x {
		dst[i] += a * v
	}
}

func addCenteredPortable(dst, x, y []float64, center, a, b, c float64) {
	for i, v := range x {
		dst[i] += a*(v-center) + b*y[i] + c
	}
}

func addParabolaPortable(dst, x []float64, center, a, b, c float64) {
	for i, v := range x {
		t := v - center
		dst[i] += (a*t+b)*t + c
	}
}

func addPortable(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v + y[i]
	}
}

func subPortable(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v - y[i]
	}
}

func mulPortable(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

func divPortable(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v / y[i]
	}
}

func sumPortable(x []float64) float64 {
	total := 0.0
	for _, v := range x {
		total += v
	}
	return total
}

func dotPortable(x, y []float64) float64 {
	total := 0.0
	for i, v := range x {
		total += v * y[i]
	}
	return total
}

func largestPortable(x []float64) float64 {
	top := math.Inf(-1)
	for _, v := range x {
		top = max(top, v)
	}
	return top
}

func reciprocalPortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = 1 / v
	}
}

func distancePortable(dst, x []float64, center, a float64) {
	for i, v := range x {
		dst[i] = a * math.Abs(v-center)
	}
}

func fillOutsidePortable(dst, x []float64, low, high, value float64) {
	for i, v := range x {
		if v < low || v > high {
			dst[i] = value
		}
	}
}

// addRoundingPortable adds the relative rounding error of a*x.
func addRoundingPortable(dst, x []float64, a float64) {
	for i, v := range x {
		product := float64(a * v)
		dst[i] += math.FMA(a, v, -product) / product
	}
}
