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
// Moments and Sobol indices come from a second fit, in which each point weighs as
// much as the probability that it stands for. It leaves out terms that the points do
// not pin down. Where its variance rests on values more extreme than the model has
// given, as with a heavy tail, the next round calls the model there. There is a
// warning if over 2% of the variance is still of that kind in the end, or is
// unexplained. If over half is unexplained, the moments are NaN. Dependent inputs get
// no indices: they would describe the standard normal values, and change with the
// order of the variables.
//
// # Limits
//
// The method stops being useful past about 20 variables, where it warns, and it
// refuses more than 500.
package chaos
