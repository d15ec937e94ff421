package interval

import (
	"math"

	"github.com/pfail/pfail"
)

// Genealogical returns the interval for an estimate p whose samples descend from
// common ancestors. cov² is about the chance that two of the samples share an
// ancestor: near 1 it understates the error, and is itself poorly known.
func Genealogical(p, cov float64) pfail.Interval {
	const fewestAncestors = 3
	shared := min(cov*cov, 1.0/fewestAncestors)
	if shared == 0 {
		return pfail.Interval{Low: p, High: p}
	}
	return Logarithmic(p, cov*math.Sqrt(-math.Log1p(-shared)/shared), 2/shared)
}
