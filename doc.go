// Package pfail estimates how likely a structure is to fail, and how sure one
// can be of that with few test results.
//
// This package holds the vocabulary. A [Problem] joins uncertain inputs, from
// package distributions, to a [Model] of the limit state g; failure is g <= 0.
// Every estimator is a function of one shape,
//
//	Run(ctx, problem, Settings) (Result, error)
//
// whose zero Settings are good defaults, and whose Result embeds an [Estimate].
// Check its Status and read its Warnings before using its Probability.
//
// Where the inputs' distributions are known, start with package methods/auto; subset
// and the rest of methods/ are the alternatives. Where some are known only from a
// few tests, package inference turns the tests into candidate distributions, and
// package isus gives a failure probability for each. Package solver makes a Model of
// an external program, and [System] one of several limit states.
//
// # Repeatability
//
// On one machine a result depends on the problem and the Settings alone, bit for
// bit. What cannot change it travels in the context: [WithWorkers],
// [WithProgress] and cancellation.
//
// # Errors
//
// Input that cannot be used gives an error that matches [ErrInvalid], and a
// model that fails or returns NaN gives a [*ModelError] with the point. An
// analysis that ends without an answer is no error: see [Status].
package pfail
