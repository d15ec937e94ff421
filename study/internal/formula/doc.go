// Package formula compiles a limit state written as text to column-wise code.
//
//	lambda = b/t * sqrt(fy/29000)   # lines before the last define names
//	2.1/lambda - 0.9/lambda^2 - 0.5
//
// From loosest to tightest, the operators are c ? a : b, the comparisons
// (which give 1 or 0), + and -, * and /, signs, and ^, which groups to the
// right. A line continues inside brackets and after an operator.
//
// NaN spreads through every operation, comparisons, min, max and x^0 included,
// so that an undefined limit state never passes for a safe one. Only the branch
// that a condition does not take may be NaN without effect.
package formula
