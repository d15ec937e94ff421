package interval

import (
	"math"

	"github.com/pfail/pfail"
)

const fewestAncestors = 3

// WarnOfFewAncestors returns a warning if a genealogical CoV is too large to trust.
func WarnOfFewAncestors(cov float64) []string {
	if !(cov*cov > 1.0/fewestAncestors) {
		return nil
	}
	return []string{"the failures descend from very few of the first samples, so even the interval is rough; use more samples"}
}

// Genealogical returns the interval for an estimate p whose samples descend from
// common ancestors. cov² is about the chance that two of the samples share an
// ancestor: near 1 it understates the error, and is itself poorly known.
func Genealogical(p, cov float64) pfail.Interval {
	shared := min(cov*cov, 1.0/fewestAncestors)
	if shared == 0 {
		return pfail.Interval{Low: p, High: p}
	}
	return Logarithmic(p, cov*math.Sqrt(-math.Log1p(-shared)/shared), 2/shared)
}
