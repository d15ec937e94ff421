// Package pfail estimates how likely a structure is to fail, and how sure one
// can be of that with few test results.
//
// Start with package [github.com/pfail/pfail/study]. There, study.New takes variables,
// known by their distribution or from test results, and a limit state; study.Load reads
// the same from a file. Then study.Run gives the failure probability, a verdict on a
// target and a report, just as the pfail command does.
//
// # The other packages
//
// This package holds the vocabulary that they share. A [Problem] joins uncertain inputs,
// from package distributions, to a [Model] of the limit state g; failure is g <= 0.
// [Func] makes a Model of a Go function, [System] of several limit states, and package
// solver of an external program. Every estimator is a function of one shape,
//
//	Run(ctx, problem, Settings) (Result, error)
//
// whose zero Settings are good defaults, and whose Result embeds an [Estimate].
// Check its Status and read its Warnings before using its Probability.
//
// Call an estimator yourself for settings or results that a study does not offer. For
// known distributions, the default is in package methods/auto; subset and the rest of
// methods/ are the alternatives. For test results, package inference finds candidate
// distributions, and package isus gives a failure probability for each.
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
// analysis that ends without an answer is no error: see [Status]. Beside an error,
// the Probability is NaN.
//
// # Results as JSON
//
// The results of subset, methods/, mcmc, bayesian and solver work with json.Marshal
// and json.Unmarshal, under the names of their fields. A number that is not finite
// is the string "NaN", "+Inf" or "-Inf", and a matrix is a list of rows. What the
// methods Failures and Samples return is stored too. A field that holds code, such
// as a Model, is written as a note that says so, and is read as nil.
//
// The results of inference, isus and study have formats of their own; see those packages.
//
// To marshal a result with values of your own, put it in a named field: a struct
// that embeds it inherits its MarshalJSON, and writes the result alone. Use
// encoding/gob only for inference and isus: it drops what the others' Failures need.
package pfail
