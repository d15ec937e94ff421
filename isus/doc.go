// Package isus is imprecise subset simulation (Giovanis and Shields, 2021): a failure
// probability for each of many candidate distributions, from one simulation.
//
// With scarce data, many distributions explain a variable about equally well; package
// inference draws a set of equally probable ones, which [FromData] takes. [Run] makes one subset
// simulation on the candidates' mixture, then reweights its samples to each
// candidate. The spread of the results, read with [Result.Quantile], is what the
// data leave unknown about pf. More candidates cost no more model calls, and
// [Result.Reweight] takes new ones after more data have come in.
//
// A [Result] can be saved by encoding/json or gob, and reweighted in another process.
// Its own Probability is the predictive pf: the mean over the posterior. Its [Bound]
// is an upper bound that holds whichever plausible family is the true one.
//
// That is the paper's method. Prefer Settings.Refine, which spends most calls on
// importance samples aimed at all the candidates, and searches for failure regions
// that the simulation misses. Either way, the weights grow uneven with the number
// of variables known from data, and once they have degenerated there is no answer.
//
// The weights are normalized within each level. The paper's equations 12 and 17
// omit that, and are biased as printed; docs/method.md has the derivation.
package isus
