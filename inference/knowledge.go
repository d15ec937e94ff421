package inference

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// knowledge is what is known of a variable before the tests. At most one field is set.
type knowledge struct {
	sd, cov float64
	prior   *NormalGamma
}

func (s Settings) knowledge() knowledge { return knowledge{s.SD, s.CoV, s.NormalGamma} }

func (k knowledge) knowsSpread() bool { return k.sd > 0 || k.cov > 0 }

func (k knowledge) informed() bool { return k.knowsSpread() || k.prior != nil }

// defaultFamilies leaves out those that cannot honor the knowledge.
func (k knowledge) defaultFamilies() []Family {
	if k.prior != nil {
		return named(k.prior.family())
	}
	return slices.DeleteFunc(DefaultFamilies(), func(f Family) bool { return k.knowsSpread() && byMoments[f.Name].params == nil })
}

// unitAt is a rough standard deviation of values around x, for data that show none.
func (k knowledge) unitAt(x float64) float64 {
	switch {
	case k.sd > 0:
		return k.sd
	case k.prior != nil && !k.prior.Log:
		return k.prior.SD
	case x == 0:
		return 1
	case k.cov > 0:
		return k.cov * math.Abs(x)
	}
	return math.Abs(x)
}

func (s Settings) checkKnowledge() error {
	k := s.knowledge()
	switch {
	case !(s.SD >= 0 && isFinite(s.SD)):
		return invalid.Value("SD", s.SD, "finite and above 0")
	case !(s.CoV >= 0 && isFinite(s.CoV)):
		return invalid.Value("CoV", s.CoV, "finite and above 0")
	case s.SD > 0 && s.CoV > 0:
		return invalid.Input("SD", errors.New("give a known sd or a known cov, not both"))
	case k.informed() && len(s.Prior) > 0:
		return invalid.Input("Prior", errors.New("cannot be combined with a known spread or a normal-gamma prior"))
	case k.prior == nil:
		return nil
	case k.knowsSpread():
		return invalid.Input("NormalGamma", errors.New("cannot be combined with a known spread; a large dof makes its own sd as good as known"))
	case len(s.Families) != 1 || s.Families[0].Name != k.prior.family() || !s.Families[0].isBuiltIn():
		return invalid.Input("NormalGamma", fmt.Errorf(
			"this prior describes the %s family, and no other can compete with it on equal terms; list that family alone, or none", k.prior.family()))
	case k.prior.N == 0 && s.Criterion == Evidence:
		return invalid.Input("NormalGamma", fmt.Errorf("with n = 0 the prior is not proper, and has no evidence; use %q", AICc))
	}
	return k.prior.validate()
}
