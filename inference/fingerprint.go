package inference

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/numeric/random"
)

// fingerprint mixes the data into the seed, so that variables that share a seed get independent
// candidates, unless their data are the same. It sees the data alone: what else is known
// of a variable does not make it another population.
func fingerprint(data Data, settings Settings) (uint64, error) {
	rows, tests, err := data.rows(everywhere.low, everywhere.high)
	if err != nil {
		return 0, err
	}
	s := arrange(rows, tests, settings.Shift)
	if s.exact.count < tests {
		s.censored = s.splitCensored(everywhere)
	}
	s.findAxis(func(float64) float64 { return 1 })
	return s.fingerprint(settings.Seed), nil
}

// fingerprint is the same in any unit and order, and for any shift: it takes a few order
// statistics, standardized and rounded to about four digits.
func (s *sample) fingerprint(seed uint64) uint64 {
	const marks = 32
	seed = random.Derive(seed, "data", int(s.sorted.count))
	add := func(x float64) {
		if x != 0 {
			seed = random.Derive(seed, "data", int(math.Round(1e4*math.Log(math.Abs(x)))))
		}
	}
	addRanks := func(values nodes, center, spread float64) {
		for i := 0.0; i <= marks && values.count > 0; i++ {
			add((values.ranked(math.Floor(i*(values.count-1)/marks)) - center) / spread)
		}
	}
	add(s.unshiftedCenter() / s.linear.spread)
	addRanks(s.linear.z, 0, 1)
	// So few values are easily the same up to a factor by chance, so here the unit must count.
	if s.located.count == 0 || len(groupTies(s.located).at) < 3 {
		seed = random.Derive(seed, fmt.Sprintf("%.12g", s.unshiftedCenter()), 0)
	}
	if s.censored != nil {
		for _, values := range s.censored.all.points {
			seed = random.Derive(seed, "censoring", int(values.count))
			addRanks(values, s.linear.center, s.linear.spread)
		}
	}
	return seed
}

// unshiftedCenter returns the central value as it was given, free of the shift's rounding.
func (s *sample) unshiftedCenter() float64 {
	return s.rows[slices.IndexFunc(s.rows, func(r row) bool { return r.face(s.shift)-s.shift == s.linear.center })].face(s.shift)
}
