// Package distributions holds the laws of continuous variables, accurate far
// into both tails, and their maps to and from standard normal space.
//
// A family is a plain value, such as Weibull{Shape: 8, Scale: 60}, or comes from
// its mean and standard deviation, as by [WeibullFromMoments]. [Shifted],
// [Truncate] and [NewMixture] derive one law from others, and [Custom] completes
// a family of your own. [FromGonum] takes one from gonum's distuv. [Independent]
// joins laws into the inputs of a problem.
//
// Call Validate on a value that you built yourself; the constructors that return
// an error, and the estimators, do so for you. A NaN argument, or a probability
// outside 0 to 1, gives NaN, and so does a zero Shifted, Truncated or Mixture.
//
// # Accuracy
//
// A float64 cannot tell 1 - 1e-17 from 1. For the upper tail use Survival and
// InverseSurvival, and use FromNormal(u) in place of Quantile(Φ(u)).
//
// Densities, tails and their inverses have a relative error of at most 1e-10
// down to tail probabilities of 1e-25 on both sides. The tests hold them to that
// against mpmath, for gamma shapes from 1e-3 to 1e9 and beta shapes up to 1e27,
// among others. Numerical moments, those of truncated and custom laws, are good
// to about 1e-8, and are +Inf if they converge too slowly to compute.
//
// The spacing of float64 values sets these limits:
//
//   - Next to a finite end other than zero, a quantile rounds to the end itself:
//     Uniform{Min: 1, Max: 2}.Quantile(1e-25) is 1. The value is right to the last
//     digit, but CDF and ToNormal cannot recover the probability from it. This
//     affects Uniform, Triangular, Beta, Maxwell, GEV, GeneralizedPareto, Shifted
//     and Truncated.
//   - The same holds, by degrees, when the standard deviation is below about 1e-5
//     of the mean: one step in the last digit of x moves a far tail by over 1e-10.
//   - Quantiles below about 1e-308 underflow, as in the lower tail of a Gamma,
//     Weibull or Beta with a shape under 0.08.
//   - A quantile close to zero, inside a range that spans zero, has an error
//     relative to the law's scale instead.
//   - Beyond |u| = 37, or sooner for a Truncated of tiny mass, Φ(u) underflows and
//     FromNormal may return the end of the range.
package distributions
