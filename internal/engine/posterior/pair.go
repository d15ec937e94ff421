package posterior

// Pair is the joint posterior of two variables that were measured on the same rows.
// The Families and Plausible of its members are what each column says by itself.
type Pair struct {
	Members      [2]*Posterior
	Values       [2][]float64
	Correlations []float64 // of each candidate's copula
	Plausible    []PairAlternative
	Seed         uint64
}

// PairAlternative is two families that could well be the true ones together.
type PairAlternative struct {
	// Members have draws that go together by index; those of the second are copula.Linked.
	// Unlike those of one column, fewer draws are not the start of more.
	Members [2]Alternative
	Doubt   float64
	// Sound reports whether Draws(n) stand for the posterior well enough to set a bound.
	Sound func(n int) bool
}
