// Quickstart finds how likely a load is to exceed a resistance.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/study"
)

func main() {
	s, err := study.New(study.Definition{
		Variables: []study.Variable{
			{Name: "resistance", Distribution: distributions.Normal{Mean: 25, SD: 3}},
			{Name: "load", Distribution: distributions.Normal{Mean: 10, SD: 4}},
		},
		Formula: "resistance - load", // fails at 0 or less
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), s, study.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("pf = %.2e, 95%% interval %.2e, %d model calls\n", result.Probability, result.Interval, result.Calls)
	fmt.Println("status:", result.Status, "warnings:", result.Warnings)
}
