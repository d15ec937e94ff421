// Package excursion estimates the probability that a linear system under Gaussian
// excitation ever reaches a threshold, by importance sampling. The system's
// parameters may be uncertain, and the excitation may have one variable or thousands.
//
// Given the parameters, each response at each time is a linear form in the
// excitation, and so fails in a half-space of known probability. [Run] picks one of
// these events in proportion to its probability, and draws an excitation inside it.
// The sum of all the probabilities, over the number of events that then occur, is an
// unbiased estimate of pf for those parameters. The parameters come from a density
// that favors weak systems, learned on pilot calls that stay out of the estimate.
//
// # Calls
//
// One call is one structural analysis: one [Model.Analyze], for one set of
// parameters, followed by one excitation. Pilot calls count. An analysis gives every
// coefficient, so it costs more than a call of a limit state: an impulse response
// and its convolutions, or else a history for each excitation variable. A problem
// without Parameters takes one call, however many Samples are drawn.
//
// # Limits
//
// The system must be linear in the excitation. It is watched only at the times of
// its responses, so too long a step misses peaks and gives too low a pf. A region of
// weak parameters that the pilot never meets is missed, and the interval does not
// show it. Each worker holds one matrix of coefficients.
//
// # Sources
//
// The density of the excitation is Au and Beck's (2001). Joining it to a density
// for the parameters is the robust importance sampling of Valdebenito and others
// (2014), as Sepúlveda and Faber's benchmark outlines it. The rest is derived here:
// the parameters' density is a Gaussian mixture, fitted by tempered cross-entropy to
// their own density times the sum of the events' probabilities; the parameters, the
// event and the depth in it come from scrambled Sobol sets; and the scatter of those
// sets gives the interval.
package excursion
