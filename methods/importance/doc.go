// Package importance estimates a failure probability from samples of a density
// that fails often, each weighted by how much likelier the inputs make it.
//
// [Run] samples around the design points, or a [Density] that you give: [Marginals]
// in physical terms, one fitted to known failures by [FitMixture] or [FitKernels],
// or your own.
// [CrossEntropy] finds a density by itself. [Sequential] moves the samples
// instead, and so suits many variables. Package auto chooses for you.
//
// A density that misses a failure region gives too low an estimate, with an
// interval that does not show it. [Weights] shows only the near misses.
//
// Where the model gives NaN in Run or CrossEntropy, the point counts as failed,
// with a warning; above a tenth of pf, that is an error.
package importance
