// Package inference turns a few measurements of a variable into many equally
// probable distributions for it.
//
// Scarce data settle neither the family of a distribution nor its parameters,
// and the tails that decide a failure probability depend on both. [Infer] keeps
// both doubts:
//
//  1. It fits each family by maximum likelihood, and turns the corrected Akaike
//     criterion, AICc = -2 log L + 2k + 2k(k+1)/(n-k-1), into probabilities.
//     Families that the data rule out are excluded, with the reason; no value
//     is ever dropped. [Evidence] may replace AICc. [Rank] stops here.
//  2. It samples the posterior of the parameters of each plausible family.
//  3. It draws candidates: a family by its probability, then parameters from
//     its posterior. Package isus finds the failure probability of each.
//
// A family whose probability is below 1e-6 is dropped after the first step.
//
// The probabilities compare the families on offer, and cannot tell that all are
// wrong. Read the warnings, one of which checks the fit of the best.
//
// The result also carries the posteriors that the safe bound of package isus ranges
// over. If Settings lists no families, those are the defaults without levy, and with
// gev and student_t, which change nothing else. The page docs/bands.md reports how
// often the bound and the band hold the truth.
//
// # Censored values
//
// A run-out or a survived proof load is [RightCensored], and a reading below a
// limit of detection is [LeftCensored]. Mark them in Data.Censoring. Each enters
// the likelihood with the probability beyond it in place of a density, and counts
// in the n of AICc. This assumes that what stopped a test says nothing more about
// the true value. A right-censored
// value may lie below Min, the shift or a family's support; a left-censored one
// may lie above Max.
//
// A censored likelihood may rise for ever as a parameter grows, as the inverse
// Gaussian's often does with its mean. Such a family is excluded, with a further
// warning if its supremum would have earned a probability above 0.01. There are
// also warnings when half the values or more are censored, and when a likelihood
// is still high where the default prior ends. The fit of the best family is not
// tested. Under [Evidence], m0 and s0 below take censored values at face value,
// less right-censored ones below all exact values and left-censored ones above.
//
// # Counts and classes
//
// Data.Counts lets a row stand for many tests. The result is that of the rows written
// out, and the cost does not grow with the counts. Data.Upper makes a row a class, which
// enters the likelihood with its probability and counts as censored. Under [Evidence] its
// face value is its middle.
//
// No exact value is needed, as long as the likelihood has a maximum: some value must be
// known to exceed another. One class, two that touch, and pass-or-fail data in which no
// pass lies above a failure are refused. So is a single exact value with bounds on one side
// only. A known spread or a [NormalGamma] makes up for these. The likelihood of pass-or-fail
// data levels off as the scale grows, so that with few tests the ends of the default prior
// matter; a warning says so.
//
// # Screened data
//
// Settings.Screened says that values beyond Min or Max could not have been recorded. Each
// term of the likelihood is then divided by the probability between the bounds, and a
// censored value or a class is taken to lie between them. Fit.Distribution describes the
// population before screening, and the candidates what passes. Without Screened there is a
// warning when at least 2 values, and 3% of all, lie within a quarter of the interquartile
// range of a bound. A Min at or below the shift is exempt, if no value is below the shift.
//
// # A known spread
//
// Settings.SD or Settings.CoV ties the standard deviation to a number or to the mean. Only
// the mean is then fitted, AICc counts one parameter, and one value is enough. The prior is
// flat in the mean, or in its logarithm for a CoV and for a family of positive values.
// This suits normal, lognormal, gamma, weibull, inverse_gaussian, logistic, gumbel_max,
// gumbel_min and maxwell. Any other family that is listed is excluded, with the reason, and
// the safe bound adds neither gev nor student_t. Below three values AICc is NaN, and the
// families are weighed by their likelihood, to which AICc comes for equal numbers of
// parameters. Under [Evidence] the median has a normal prior around m0, with a standard
// deviation of 1.349 times the known one.
//
// # A normal-gamma prior
//
// A [NormalGamma] describes the normal or the lognormal family. No other has been told the
// same, so none may compete with it, and the safe bound keeps to that family. One value is
// enough, and unless N is 0 it may be censored. The Fit is at the mode of the posterior,
// and its AICc is NaN. The posterior is cut off like the default prior, around that mode.
//
// A warning says when the data contradict a known spread, or a prior's mean or standard
// deviation. For exact normal values chance gives each in one data set in 200.
//
// # Fractiles
//
// [Result.Fractile] gives quantiles of the predictive distribution, such as the
// characteristic value. It integrates over the posteriors, and does not use the candidates.
// A single family needs only one value more than it has parameters; its AICc is then NaN.
//
// # Priors
//
// The default prior is flat in a location and in the logarithm of a scale or
// shape. To be proper it ends far from the best fit: 100 fitted scales from the
// location, a factor of 100 from a scale or a positive mean, and a factor of
// 10,000 from a gamma or inverse Gaussian shape. The lognormal and Weibull
// families are treated as location and scale of the logarithm. The distance of
// a Maxwell or Lévy location from the smallest value, and the Lévy scale, may
// change by a factor of 1e8. These ends matter only for a handful of widely
// scattered values; for three values or fewer, those of a location and its scale are
// 3000 scales and a factor of 1000. [Prior] replaces the default.
//
// The families gev, generalized_pareto and student_t have a shape that sets the weight
// of the tail, with a weak proper prior. For the GEV it is normal with mean 0 and
// standard deviation 0.2, between -1 and 1. The Pareto has the same, since excesses
// share the shape of their maxima. Student's 1/dof is uniform for dof from 4 to 1e6.
// Their scale stays above a quarter of the gap between the median and the nearest
// different value, so that ties cannot shrink it to nothing. Fit.Params is the plain
// maximum of the likelihood, with dof kept to that range. A family is excluded if that
// maximum is not regular: at a shape of -0.5 or less, or where the likelihood grows
// without bound at one value.
//
// # Evidence
//
// With the criterion [Evidence], a family's probability is proportional to its
// likelihood averaged over a prior. A box for each family would make that a
// measure of the boxes, so all families share one prior on their median m and
// interquartile range s. With m0 and s0 those of the data, s0/s is the absolute
// value of a standard normal variable, and m is normal with mean m0 and standard
// deviation s. This prior has no unit and weighs about as much as one value.
// Pairs that a family cannot take, such as a negative lognormal median, count
// with likelihood zero, so that no family gains by being narrow. Since it is
// centered on the data, it serves only to weigh the families: the posteriors
// keep the default prior, and LogEvidence compares only fits to the same data.
//
// Between families of two parameters the width of this prior nearly cancels. A
// family of one parameter gets the prior of s alone, and then the width counts:
// a prior of m twice as wide would about double its odds. A family of your own
// needs a [Prior] unless s, or m and s, identify its one or two parameters.
//
// A family with a shape multiplies the common prior by that of its shape.
//
// A [Prior] replaces the common prior, and is normalized for you. Its width
// counts in full: a uniform prior ten times wider than needed divides the
// family's odds by ten. Give priors of like width to all the families or to none.
//
// The integrals use lattices that do not depend on the seed, refined until the
// log evidence changes by less than 0.002. A change above 0.02 on the finest is an error.
//
// # Sampling
//
// Four independence Metropolis chains propose from a Student distribution
// adapted to the posterior. They count as converged when split R-hat is below
// 1.01 (more for under 2000 draws) and the effective size exceeds a fifth of
// the draws. Otherwise they run longer and are thinned, then give way to the
// stretch sampler, and at last the result carries a warning.
//
// # Saving
//
// A [Result] can be written by encoding/json or gob, and read in another process.
//
// # Units and seeds
//
// With the built-in families and the default prior, a change of unit or of the
// order of the values changes nothing but rounding. The random streams depend
// on the standardized data as well as the seed, so different variables may
// share a seed and still get independent candidates. Two variables whose data
// are the same up to a factor get matching candidates, whatever their shifts,
// unless their seeds differ. Package isus takes them for one population.
package inference
