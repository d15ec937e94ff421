package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/study"
)

func ExampleNew() {
	tests := []float64{412, 388, 431, 395, 402, 377, 419, 406, 391, 424, 384, 409} // synthetic, in MPa
	s, err := study.New(study.Definition{
		Variables: []study.Variable{
			{Name: "R", Data: &study.Data{Values: tests}},
			{Name: "S", Distribution: distributions.GumbelMax{Location: 220, Scale: 20}},
		},
		Formula: "R - S",
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), s, study.Settings{TargetBeta: 2.5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: reliability index %.1f, target %s\n", result.Status, result.Beta(), result.Target.Verdict)
	// Output: ok: reliability index 3.6, target met
}

func ExampleLoad() {
	s, err := study.Load("../examples/plate/plate.toml")
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), s, study.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("pf %.0e, from %d tests\n", result.Probability, result.Fits["fy"].N)
	// Output: pf 3e-03, from 25 tests
}
