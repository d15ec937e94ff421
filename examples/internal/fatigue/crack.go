package fatigue

import "math"

// crack grows by Paris's law, da/dN = C (y S √(πa))^m with m = 3, so 1/√a falls
// in proportion to the sum of the cubed stress ranges S. The outer exponent of
// the solution is 2/(2-m); the paper's equation 21 misprints it as (2-m)/2.
type crack struct {
	initial float64
	start   float64 // 1/√initial
	rate    float64 // fall of 1/√a for each unit of the sum
}

func newCrack(initial, geometry, paris float64) crack {
	rate := math.Pi * math.SqrtPi / 2 * paris * geometry * geometry * geometry
	return crack{initial: initial, start: 1 / math.Sqrt(initial), rate: rate}
}

// length returns the length after a sum of cubed ranges, up to the critical one.
func (c crack) length(cubes float64) float64 {
	root := max(c.start-c.rate*cubes, 1/math.Sqrt(criticalCrack))
	return 1 / (root * root)
}

// life returns a sum of cubed ranges over the sum that makes the crack critical.
func (c crack) life(cubes float64) float64 {
	return c.rate * cubes / (c.start - 1/math.Sqrt(criticalCrack))
}
