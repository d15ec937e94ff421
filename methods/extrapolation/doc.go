// Package extrapolation estimates a small failure probability from failures that
// are counted with the inputs' spread inflated.
//
// At a scale λ below 1 the standard normal inputs u become u/λ, and failure is
// common. A curve through the reliability indices β(λ) is read off at λ = 1. Only
// the sign of g is used, so jumps, many failure regions and a thousand variables do
// no harm. The price is the error of the curve's form, which more calls do not
// remove: go by the Interval, which allows for it, rather than by the CoV. Where pf
// is below about 1e-6, the interval often spans an order of magnitude.
//
// # Method
//
// Sampling at several scales and extrapolating by an asymptotic form is the method
// of Qin and others, as Sepúlveda and Faber's benchmark (2019) describes it. Its form has
// six or more parameters. This package instead fits Bucher's β = Aλ + B/λ, and adds
// the following.
//
// Laplace's expansion pf ≈ a·λᵇ·exp(-c²λ²/2) implies a further term C·ln(λ)/λ. The
// estimate moves toward that freer curve as far as the counts support it. The
// interval covers the 95% intervals of both, widened for any lack of fit.
//
// All scales share one scrambled Sobol sequence of rays, and the fit is generalized
// least squares with the covariance that this sharing causes. The sampling error
// comes from the scatter among blocks of rays, and errs on the wide side in few
// variables. A ray that is safe at a wide spread is taken as safe at milder ones,
// so most rays cost one call. The first few hundred test that assumption, and if
// one breaks it, every ray is evaluated at every scale. A small bounded failure
// region beside a larger one can escape this test.
//
// # Where it does not apply
//
// If failure is common, or no more common at a wider spread, or the budget is under
// 1000 calls, the result is a plain count at λ = 1, and a note says so. NaN at an
// inflated spread leads to milder scales and never counts as safe; NaN at λ = 1 is
// an error. A form that the counts reject, or an interval wider than a factor of
// 1000, gives [pfail.NotConverged].
package extrapolation
