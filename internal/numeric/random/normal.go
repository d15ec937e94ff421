package random

import "math"

// Marsaglia and Tsang's ziggurat covers the half-normal density with layers of
// equal area. The base layer also holds the tail beyond tailStart.
const (
	layers    = 1024
	tailStart = 4.0388498461095045
)

// edge[i] is the half-width of layer i, and height[i] the density at its foot.
var edge, height = buildZiggurat()

func buildZiggurat() (x, y [layers + 1]float64) {
	foot := math.Exp(-tailStart * tailStart / 2)
	area := tailStart*foot + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	x[0], x[1], y[1] = area/foot, tailStart, foot
	for i := 2; i < layers; i++ {
		y[i] = y[i-1] + area/x[i-1]
		x[i] = math.Sqrt(-2 * math.Log(y[i]))
	}
	y[layers] = 1
	return x, y
}

// Normal returns a standard normal number.
func (s *Stream) Normal() float64 {
	var one [1]float64
	s.Normals(one[:])
	return one[0]
}

// Normals fills dst with standard normal numbers.
func (s *Stream) Normals(dst []float64) {
	for {
		done, layer := s.insideCore(dst)
		if done == len(dst) {
			return
		}
		dst[done] = s.outsideCore(dst[done], layer)
		dst = dst[done+1:]
	}
}

// insideCore fills dst until a draw is not surely under the density. It calls
// nothing, so that the generator stays in registers.
func (s *Stream) insideCore(dst []float64) (done int, layer uint64) {
	state := *s
	for ; done < len(dst); done++ {
		var word uint64
		state, word = state.next()
		layer = word % layers
		x := float64(int64(word)>>11) * 0x1p-52 * edge[layer]
		if dst[done] = x; x*x >= edge[layer+1]*edge[layer+1] {
			break
		}
	}
	*s = state
	return done, layer
}

// outsideCore settles the rare draw that may lie above the density.
func (s *Stream) outsideCore(x float64, layer uint64) float64 {
	if layer == 0 {
		for {
			excess := -math.Log(s.Uniform()) / tailStart
			if -2*math.Log(s.Uniform()) > excess*excess {
				return math.Copysign(tailStart+excess, x)
			}
		}
	}
	if height[layer]+s.Uniform()*(height[layer+1]-height[layer]) < math.Exp(-x*x/2) {
		return x
	}
	return s.Normal()
}
