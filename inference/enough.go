package inference

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// valuesForAICc is the smallest number of values for which AICc is finite.
func valuesForAICc(params int) int { return params + 2 }

// valuesNeeded is less where nothing has to be weighed by AICc.
func (s Settings) valuesNeeded(family Family) int {
	switch {
	case s.knowledge().informed():
		return 1
	case len(s.Families) == 1:
		return len(family.Params) + 1
	}
	return valuesForAICc(len(family.Params))
}

func (s Settings) checkEnough(n int) error {
	fewest := math.MaxInt
	for _, family := range s.Families {
		fewest = min(fewest, s.valuesNeeded(family))
	}
	if len(s.Families) == 0 { // a fit that is not ranked
		fewest = 2
	}
	switch {
	case n >= fewest:
		return nil
	case fewest == 1:
		return invalid.Input("Data", errors.New("at least 1 value is needed, not 0"))
	case len(s.Families) == 1:
		return invalid.Input("Data", fmt.Errorf(
			"at least %d values are needed to fit %s, not %d; a known spread or a prior allows fewer", fewest, s.Families[0].Name, n))
	}
	return invalid.Input("Data", fmt.Errorf(
		"at least %d values are needed to compare families, not %d; a single family, a known spread or a prior allows fewer", fewest, n))
}

// checkInformative refuses data whose likelihood has no maximum in any family,
// unless what is known beforehand makes up for it.
func (s *sample) checkInformative(families []Family) error {
	const needTwo = "at least 2 different exact values are needed"
	allExact := int(s.exact.count) == s.n
	oneParameter := !allExact && len(families) > 0 && !slices.ContainsFunc(families, func(f Family) bool { return len(f.Params) > 1 })
	low, high := s.highest+s.shift, s.lowest+s.shift // every row allows the values between these
	switch {
	case s.prior != nil && s.prior.N > 0, s.scatters(s.exact):
		return nil
	case !isFinite(low) || !isFinite(high):
		return fmt.Errorf("all %d values are censored on the same side, so they fix no distribution", s.n)
	case s.informed() || oneParameter:
		return nil
	case allExact:
		return fmt.Errorf("all %d values equal %g, so no scatter can be estimated; use a constant or a known distribution", s.n, s.rows[0].x)
	}
	overlap := s.highest < s.lowest || s.tied(s.highest, s.lowest)
	t := &s.censored.all
	oneSided := len(t.classes) == 0 && min(t.points[RightCensored].count, t.points[LeftCensored].count) == 0
	switch {
	case s.exact.count > 0 && (overlap || oneSided):
		return fmt.Errorf("%d of the %d values are censored and the only exact value is %g; %s",
			s.n-int(s.exact.count), s.n, s.exact.at[0]+s.shift, needTwo)
	case overlap && len(t.classes) == 0:
		return fmt.Errorf("all %d values are censored, and they are separated: none is known to exceed %g, and none to lie below %g, "+
			"so the likelihood has no maximum; a pass at a higher level than a failure, or a known spread, is needed", s.n, low, high)
	case overlap:
		return fmt.Errorf("the values lie in one class, or in classes that all reach %g, so the likelihood has no maximum: "+
			"it grows as the scatter shrinks; narrower classes or a known spread are needed", low)
	}
	return nil
}

// checkIdentified rules out a family with more parameters than the data can fix.
func (s *sample) checkIdentified(params int) error {
	distinct := func(values []float64) int {
		return len(slices.CompactFunc(slices.Sorted(slices.Values(values)), s.tied))
	}
	t := &s.censored.all
	levels := t.points[Exact].at
	if s.scatters(s.exact) && len(t.classes) == 0 {
		if distinct(levels) < params {
			return &ruledOut{-1, fmt.Sprintf("needs at least %d different exact values", params)}
		}
		return nil
	}
	levels = slices.Concat(levels, t.points[RightCensored].at, t.points[LeftCensored].at)
	for _, c := range t.classes {
		levels = append(levels, c.low, c.high)
	}
	if distinct(levels) < params {
		return &ruledOut{-1, fmt.Sprintf("needs at least %d different values or bounds", params)}
	}
	return nil
}
