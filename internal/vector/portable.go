package vector

import "math"

func expPortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

func logPortable(dst, x []float64) {
	for i, v := range x {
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

func addLinearPortable(dst, x, y []float64, a, b, c float64) {
	for i, v := range x {
		dst[i] += a*v + b*y[i] + c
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
