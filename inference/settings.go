package inference

import (
	"errors"
	"fmt"
	"math"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// Criterion is the rule that gives the families their probabilities.
type Criterion string

const (
	// AICc weighs the families by the corrected Akaike criterion.
	AICc Criterion = "aicc"
	// Evidence weighs them by their likelihood averaged over a proper prior.
	Evidence Criterion = "evidence"
)

// Settings control Rank and Infer. The zero value is a good default.
type Settings struct {
	// Seed fixes the random draws. Variables with different data may share it.
	Seed uint64
	// Families are the competing families; DefaultFamilies if empty. The safe bound
	// keeps to a list, and adds heavier tails only to an empty one.
	Families []Family
	// Criterion weighs the families; AICc by default.
	Criterion Criterion
	// Shift is taken off every value before the families are fitted.
	Shift float64
	// Min and Max are optional physical bounds on the values, before the shift
	// is taken off. They truncate the candidates, and enter the likelihood only if Screened.
	Min, Max *float64
	// Screened says that values beyond Min or Max could not have been recorded, as
	// when such pieces were rejected before testing.
	Screened bool
	// SD is a standard deviation that is known beforehand, and CoV a known coefficient
	// of variation of value - Shift. Both describe the family before truncation, and leave
	// only its mean to be fitted. Set at most one; 0 means unknown.
	SD, CoV float64
	// NormalGamma is an optional prior for the normal or the lognormal family, which is
	// then the only one: Families must be empty or list just that.
	NormalGamma *NormalGamma
	// Draws is the number of posterior draws for each plausible family; 10,000 by default.
	Draws int
	// Candidates is the number of candidates; 1000 by default.
	Candidates int
	// Prior replaces the default prior of the families that it names.
	Prior Prior
}

func (s Settings) withDefaults() (Settings, error) {
	if len(s.Families) == 0 {
		s.Families = s.knowledge().defaultFamilies()
	}
	if s.NormalGamma != nil {
		s.NormalGamma = new(*s.NormalGamma)
	}
	if s.Criterion == "" {
		s.Criterion = AICc
	}
	for _, err := range []error{
		invalid.Count("Draws", &s.Draws, 10_000, 100, 10_000_000),
		invalid.Count("Candidates", &s.Candidates, 1000, 1, 10_000_000),
		s.Criterion.validate(),
		s.checkRange(),
		s.checkFamilies(),
		s.checkKnowledge(),
		s.Prior.validate(s.Families),
	} {
		if err != nil {
			return s, err
		}
	}
	return s, nil
}

func (c Criterion) validate() error {
	if c != AICc && c != Evidence {
		return invalid.Input("Criterion", fmt.Errorf("must be %q or %q, not %q", AICc, Evidence, c))
	}
	return nil
}

func (s Settings) bounds() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if s.Min != nil {
		low = *s.Min
	}
	if s.Max != nil {
		high = *s.Max
	}
	return low, high
}

func (s Settings) checkRange() error {
	low, high := s.bounds()
	switch {
	case !isFinite(s.Shift):
		return invalid.Value("Shift", s.Shift, "finite")
	case math.IsNaN(high):
		return invalid.Value("Max", high, "a number")
	case !(low < high):
		return invalid.Value("Min", low, fmt.Sprintf("below max (%g)", high))
	case s.Screened && (span{low, high}) == everywhere:
		return invalid.Input("Screened", errors.New("needs min or max: the bound beyond which values were rejected"))
	}
	return nil
}

func (s Settings) checkFamilies() error {
	seen := map[string]bool{}
	for _, family := range s.Families {
		if err := family.validate(); err != nil {
			return invalid.Input("Families", err)
		}
		if seen[family.Name] {
			return invalid.Input("Families", fmt.Errorf("%s is listed twice", family.Name))
		}
		seen[family.Name] = true
	}
	return nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
