// Package mcmc draws samples by Markov chain Monte Carlo, and judges the chains.
//
// [Run] samples any density, given its logarithm up to a constant. A [Stepper]
// moves many chains at once on a standard normal density restricted or tilted
// by something costly, which it asks about in batches: that is how subset
// simulation uses a model. Both offer the same three [Kernel] values.
//
// [SplitRHat], [EffectiveSize] and [AutocorrelationTime] take the draws of one
// quantity, a slice for each chain, as [Result.Component] returns them.
package mcmc
