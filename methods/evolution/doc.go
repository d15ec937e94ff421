// Package evolution follows the probability density of a dynamic response through
// time. It gives the reliability at every time and the final density, for linear and
// nonlinear systems, but suits only a pf that plain sampling can reach.
//
// For each point z of a low-discrepancy set, [Run] solves the density evolution
// equation
//
//	∂p/∂t + v(z, t) ∂p/∂x = 0
//
// on a grid over the safe range, where v is the response's velocity. Probability
// that passes either end is absorbed, and its mean over the points is pf. One call
// is one structural analysis: one [Model.Respond], for one point. Peaks between the
// times of the history are not seen.
//
// # Small probabilities
//
// Each point carries 1/Samples of the probability, so pf is no better resolved than
// by counting the points that fail. Under 30 of them the estimate carries a warning,
// under 5 it is [pfail.NotConverged], and with none it is [pfail.NoFailureFound].
// For a smaller pf use package excursion or subset.
//
// # Bias
//
// The grid smears each point's probability, which tends to raise pf, and more so in
// the tail. More cells reduce that; docs/performance.md has measurements.
//
// Run also counts the histories that leave the range, which involves no grid. The
// interval covers both answers, and a warning tells when they differ by more than
// the sampling error and 1%.
//
// # Sources
//
// The equation and its absorbing boundary are Chen and Li's (2005), as Sepúlveda and
// Faber (2019) state them, except that probability is absorbed where it leaves
// the grid, not all at once when the point's history does. The scheme is Lax and
// Wendroff's with van Leer's monotonized central limiter, of second order on smooth
// densities. The rest is derived here: the velocity is the history's mean over each
// step; a step is split into exact substeps of one cell and a last, limited one, so
// that any step meets the CFL condition; and the points are scrambled Sobol sets of
// equal weight, whose scatter gives the interval.
package evolution
