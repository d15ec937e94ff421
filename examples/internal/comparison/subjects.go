package main

import (
	"context"
	"slices"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/examples/internal/fatigue"
	"github.com/pfail/pfail/examples/internal/oscillator"
	"github.com/pfail/pfail/examples/internal/tower"
	"github.com/pfail/pfail/internal/testkit/problems"
	"github.com/pfail/pfail/methods/auto"
	"github.com/pfail/pfail/methods/chaos"
	"github.com/pfail/pfail/methods/evolution"
	"github.com/pfail/pfail/methods/excursion"
	"github.com/pfail/pfail/methods/extrapolation"
	"github.com/pfail/pfail/methods/form"
	"github.com/pfail/pfail/methods/importance"
	"github.com/pfail/pfail/methods/kriging"
	"github.com/pfail/pfail/subset"
)

type method struct {
	name string
	run  problems.Estimator
}

type subject struct {
	problems.Case
	standardError float64 // relative, of the reference
	runs          int
	methods       []method
	published     map[string]string // the paper's unit CoVs
}

// general suit any number of variables.
var general = []method{
	{"auto", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := auto.Run(ctx, p, auto.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"subset", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := subset.Run(ctx, p, subset.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"sequential", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := importance.Sequential(ctx, p, importance.SequentialSettings{Seed: seed})
		return r.Estimate, err
	}},
	{"extrapolation", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := extrapolation.Run(ctx, p, extrapolation.Settings{Seed: seed})
		return r.Estimate, err
	}},
}

var crossEntropy = method{"cross_entropy", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
	r, err := importance.CrossEntropy(ctx, p, importance.CrossEntropySettings{Seed: seed})
	return r.Estimate, err
}}

// smooth need a smooth limit state of few variables.
var smooth = []method{
	{"importance", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := importance.Run(ctx, p, importance.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"kriging", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := kriging.Run(ctx, p, kriging.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"chaos", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := chaos.Run(ctx, p, chaos.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"form", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := form.Run(ctx, p, form.Settings{Seed: seed})
		return r.Estimate, err
	}},
	{"sorm", func(ctx context.Context, p pfail.Problem, seed uint64) (pfail.Estimate, error) {
		r, err := form.SecondOrder(ctx, p, form.Settings{Seed: seed})
		return r.Estimate, err
	}},
}

func oscillating(c oscillator.Case, published map[string]string) subject {
	return subject{c.Case, c.StandardError, 50, slices.Concat(general, []method{
		crossEntropy,
		{"excursion", func(ctx context.Context, _ pfail.Problem, seed uint64) (pfail.Estimate, error) {
			r, err := excursion.Run(ctx, c.Excursion, excursion.Settings{Seed: seed})
			return r.Estimate, err
		}},
		{"evolution", func(ctx context.Context, _ pfail.Problem, seed uint64) (pfail.Estimate, error) {
			r, err := evolution.Run(ctx, c.Evolution, evolution.Settings{Seed: seed, Samples: min(int(60/c.Probability), 1<<15)})
			return r.Estimate, err
		}},
	}), published}
}

func subjects() []subject {
	cracked, crackedError := fatigue.Case()
	shaken, shakenError := tower.Case()
	return []subject{
		{
			problems.Foundation(), 0, 100, slices.Concat(general, []method{crossEntropy}, smooth),
			map[string]string{"subset": "15", "extrapolation": "5", "chaos": "1"},
		},
		oscillating(oscillator.Record(), map[string]string{"subset": "(10)", "extrapolation": "(24)", "excursion": "(7.7)"}),
		oscillating(oscillator.Random(), map[string]string{"subset": "(30)", "extrapolation": "(65)", "excursion": "(7)"}),
		{cracked, crackedError, 20, general, map[string]string{"subset": "(19)", "extrapolation": "(27)"}},
		{shaken, shakenError, 20, general, nil},
	}
}
