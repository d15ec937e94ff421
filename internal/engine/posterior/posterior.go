// Package posterior carries the whole posterior of a variable from package inference
// to package isus, without making it part of either's API.
package posterior

import "github.com/pfail/pfail/distributions"

// Posterior is what one data set leaves open about a variable's distribution.
type Posterior struct {
	// Population is the same for posteriors that come from the same data and seed.
	Population uint64
	Families   []Family
	// Origins names the family of each candidate.
	Origins []string
	// Plausible are the families that an upper bound must allow for, the likeliest first.
	// They may include some that have no part in Families.
	Plausible []Alternative
	// Pair is nil unless the variable was measured together with another.
	Pair *Pair
}

// Alternative is a family that could well be the true one.
type Alternative struct {
	Name string
	// Doubt is 1 for a family that fits well enough, and up to 10 for one that falls just
	// short. The bound leaves that many times 5% of its draws above it.
	Doubt float64
	// Draws returns the first n of a fixed sequence of equally probable members.
	Draws func(n int) []distributions.Distribution
}

// Family is the posterior of one family's parameters.
type Family struct {
	Name        string
	Probability float64
	// Lattice returns one of many independent quadrature rules over the parameters.
	// They reach far into the tails, and each step of fineness has 2.6 times the nodes.
	// The weights have a factor in common with all others of that fineness.
	Lattice func(fineness, set int) []Node
}

// Node is a point of a quadrature rule. Its Distribution is nil where it has no weight.
type Node struct {
	Distribution distributions.Distribution
	Weight       float64
}

// Handle is embedded by a type that carries a Posterior.
type Handle struct{ posterior *Posterior }

// NewHandle returns the Handle of p.
func NewHandle(p *Posterior) Handle { return Handle{p} }

func (h Handle) carried() *Posterior { return h.posterior }

// Of returns the Posterior that a value carries, or nil.
func Of(carrier interface{ carried() *Posterior }) *Posterior { return carrier.carried() }
