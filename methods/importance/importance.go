package importance

// Weights tells how far the importance weights can be trusted.
type Weights struct {
	Failures int // failed samples
	// EffectiveSize is how many failures of equal weight they are worth. Under 30
	// the estimate carries a warning.
	EffectiveSize float64
	LargestShare  float64 // of the estimate, that the heaviest sample makes up
}
