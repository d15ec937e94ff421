package analysis

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail"
)

func TestVerdictsFollowTheInterval(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		status              pfail.Status
		pf, low, high       float64
		searched            bool
		predictive, verdict Verdict
	}{
		"clear":             {pfail.OK, 0.5, 0.4, 0.6, true, Met, Met},
		"not searched":      {pfail.OK, 0.5, 0.4, 0.6, false, Met, Undecided},
		"interval just out": {pfail.OK, 0.81, 0.65, 1.01, true, Undecided, Undecided},
		"above":             {pfail.OK, 2, 1.5, 2.5, false, Missed, Missed},
		"no interval":       {pfail.OK, 0.5, nan, nan, true, Met, Undecided},
		"none, and above":   {pfail.OK, 2, nan, nan, true, Missed, Undecided},
		"no answer":         {pfail.NotConverged, 0.5, 0.4, 0.6, true, Undecided, Undecided},
	} {
		const target = 1e-3
		o := Outcome{Searched: c.searched, Estimate: pfail.Estimate{
			Status: c.status, Probability: c.pf * target, Interval: pfail.Interval{Low: c.low * target, High: c.high * target},
		}}
		got := o.judge(target)
		assert.Equal(t, []Verdict{c.predictive, c.verdict}, []Verdict{got.Predictive, got.Verdict}, name)
	}
}
