package inference_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pfail/pfail/inference"
)

// coupons are synthetic yield stresses in MPa.
var coupons = inference.Data{Values: []float64{362, 371, 355, 398, 384, 367, 412, 376, 359, 389, 373, 431}}

func ExampleInfer() {
	yield, err := inference.Infer(context.Background(), coupons, inference.Settings{Seed: 1, Min: new(200.0)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(yield.Candidates), "candidates from", len(yield.Fits), "families")
	// Output: 1000 candidates from 9 families
}

func ExampleRank() {
	ranking, err := inference.Rank(context.Background(), coupons, inference.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("most probable:", ranking.Fits[0].Family.Name)
	// Output: most probable: gumbel_max
}

func ExamplePrior() {
	normal, _ := inference.FamilyByName("normal")
	yield, err := inference.Infer(context.Background(), coupons, inference.Settings{
		Families: []inference.Family{normal},
		// Uniform, with the mean from 300 to 450 and the sd from 25 to 60.
		Prior: inference.Prior{"normal": {Low: []float64{300, 25}, High: []float64{450, 60}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, sd := yield.Candidates[0].Moments()
	fmt.Println(sd >= 25 && sd <= 60)
	// Output: true
}
