package distributions_test

import (
	"fmt"
	"log"
	"math"

	"github.com/pfail/pfail/distributions"
)

func Example() {
	wind, err := distributions.GumbelMaxFromMoments(25, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("50-year wind: %.1f m/s\n", wind.InverseSurvival(1.0/50))
	// Output: 50-year wind: 35.4 m/s
}

// pareto is Pareto's law on x >= 1.
type pareto struct{ index float64 }

func (p pareto) LogDensity(x float64) float64 { return math.Log(p.index) - (p.index+1)*math.Log(x) }
func (p pareto) CDF(x float64) float64        { return -math.Expm1(-p.index * math.Log(x)) }
func (p pareto) Survival(x float64) float64   { return math.Pow(x, -p.index) }

func ExampleCustom() {
	load := distributions.Custom(pareto{index: 3}, 1, math.Inf(1))
	mean, _ := load.Moments()
	fmt.Printf("mean %.2f, exceeded once in a billion: %.0f\n", mean, load.InverseSurvival(1e-9))
	// Output: mean 1.50, exceeded once in a billion: 1000
}
