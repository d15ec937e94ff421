package distributions

// Distribution is the law of one continuous variable. Its methods are safe for
// concurrent use, and are meaningful only when Validate returns nil.
type Distribution interface {
	// Validate reports parameters that define no distribution.
	Validate() error
	// Support returns the ends of the range of values, which may be infinite.
	Support() (low, high float64)
	// Moments returns the mean and standard deviation, +Inf where they diverge.
	Moments() (mean, sd float64)
	// LogDensity is -Inf outside the support.
	LogDensity(x float64) float64
	// CDF returns P(X <= x), accurate in the lower tail.
	CDF(x float64) float64
	// Survival returns P(X > x), accurate in the upper tail.
	Survival(x float64) float64
	// Quantile is the inverse of CDF.
	Quantile(p float64) float64
	// InverseSurvival is the inverse of Survival.
	InverseSurvival(p float64) float64
	// FromNormal maps a standard normal value to the value with the same CDF.
	FromNormal(u float64) float64
	// ToNormal is the inverse of FromNormal.
	ToNormal(x float64) float64
}
