package main

import (
	"context"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/examples/internal/frame"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/isus"
)

// subject is a structure whose true distributions and pf are known.
type subject struct {
	Name      string
	Truth     float64
	variables []problems.Measured
	model     pfail.Model
	// exact gives the pf for any distributions; nil where there is no such formula.
	exact func(marginals []distributions.Distribution) float64
}

func plateSubject() subject {
	return subject{
		Name: "plate", Truth: problems.PlateProbability(problems.PlateInputs()),
		variables: problems.PlateVariables(), model: pfail.Func(problems.PlateMargin),
		exact: func(d []distributions.Distribution) float64 { return problems.PlateProbability(d[0], d[1]) },
	}
}

func frameSubject() (subject, error) {
	record, err := frame.Stored()
	return subject{Name: "frame", Truth: frame.Reference, variables: frame.Variables(), model: frame.Problem(record).Model}, err
}

// infer draws one synthetic data set, and returns what it says of each variable.
func (s subject) infer(ctx context.Context, tests, candidates, draws int, seed uint64) (isus.Problem, []inference.Result, error) {
	problem := isus.Problem{Model: s.model}
	var results []inference.Result
	for _, variable := range s.variables {
		variable.Settings.Draws = draws
		result, err := variable.Infer(ctx, tests, candidates, seed)
		if err != nil {
			return problem, nil, err
		}
		results = append(results, result)
		problem.Inputs, problem.Names = append(problem.Inputs, isus.FromData(result)), append(problem.Names, variable.Name)
	}
	return problem, results, nil
}

func (s subject) exactProbabilities(problem isus.Problem) []float64 {
	pf, marginals := make([]float64, len(problem.Inputs[0])), make([]distributions.Distribution, len(problem.Inputs))
	for j := range pf {
		for i, variable := range problem.Inputs {
			marginals[i] = variable[j]
		}
		pf[j] = s.exact(marginals)
	}
	return pf
}
