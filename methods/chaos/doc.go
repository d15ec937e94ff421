// Package chaos replaces a smooth, costly limit state by a sparse polynomial chaos
// expansion. A few hundred model calls give the failure probability, the mean and
// standard deviation of g, and each variable's share of its variance.
//
// # The fit
//
// The terms are products of Hermite polynomials in the inputs' standard normal
// values u. Bounded inputs take Legendre polynomials in Φ(u) where those fit
// better. Orthogonal matching pursuit picks at most 250 terms from a hyperbolic
// basis of at most 1500; leave-one-out error decides how many, and the degree.
//
// # The tail
//
// A fit can explain nearly all the variance and still be wrong where the structure
// fails. So [Run] works in rounds. Each fits an expansion, finds its failure region
// at no cost in calls, and then calls the model near that region's boundary, far out
// in all directions, and at typical points. The expansion that gives pf has not seen
// the last round, whose residuals set the interval. The rounds end when the fit
// adds under 1% of error to pf, or when the calls are spent.
//
// There is a warning if the residuals change the local probability by over 20%, or
// if the model fails where the expansion is clearly safe. At a factor of 1.8, or
// three such failures, the status is NotConverged. Expect either with kinks, jumps
// and systems of components. A failure region that no call touches, and that the
// rest of g gives no hint of, is missed without warning.
//
// Infinite values of g are left out of the fit, with a warning. NaN is an error,
// except at the points far out, where it gives a warning.
//
// # Moments and indices
//
// Points in the tail would pull the fit away from the bulk, so moments and Sobol
// indices come from a second fit to the typical points alone, unless the first
// predicts those better. Dependent inputs get no indices: they would describe the
// standard normal values, and change with the order of the variables.
//
// # Limits
//
// On 32 benchmark problems of up to 10 variables, many of them not smooth, 320 runs
// with MaxCalls 500 gave 204 answers without a warning. The interval held the truth
// in 199 of those, and the other five were within 1% of it.
//
// The method stops being useful past about 20 variables, where it warns, and it
// refuses more than 500. For g = exp(0.7) - exp(0.2 s), with s the sum of all the
// standard normal variables scaled to unit variance, one run with the default
// settings gave:
//
//	variables   calls   reported CoV
//	        5     245   0.005
//	       10    1000   0.012
//	       20    1000   0.06
//	       30    1000   not converged
package chaos
