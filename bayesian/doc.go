// Package bayesian gives the failure probability a distribution, and takes
// decisions on it (Zuev and Beck, 2012, Bayesian Subset Simulation).
//
// With a uniform prior, a level at which n of N samples pass has the posterior
// Beta(n+1, N-n+1). pf is the product of the levels, and is approximated by the
// Beta distribution with the same mean and variance.
//
// As published, that takes the samples of a Markov chain to be independent, and
// its intervals are much too narrow. [FromSubset] by default scales the counts
// to their effective size, so that the posterior's spread matches the run's CoV.
//
// A [Posterior] is a distributions.Distribution: Survival(target) is the
// probability that pf exceeds a target. [Combine] joins sampling error with the
// spread over candidate distributions, and [ExpectedLoss] and [Risk] take either.
package bayesian
