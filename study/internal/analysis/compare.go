package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Applicable lists the methods that suit the study.
func Applicable(s *studyfile.Study) (names []string) {
	fromData := s.Inputs == nil
	for _, m := range methods {
		if fromData && m.imprecise == nil || !fromData && m.onlyForData || m.usefulVariables > 0 && len(s.Variables) > m.usefulVariables {
			continue
		}
		names = append(names, m.name)
	}
	return names
}

func (a *Analysis) useDefaults() (dropped []string) {
	own := a.Study.Analysis
	if a.method.name != cmp.Or(own.Method, "auto") {
		a.settings.Samples, a.settings.P0, a.settings.Kernel = 0, 0, ""
	}
	a.unusedKeys = nil
	used := a.settings.Given()
	return slices.DeleteFunc(own.Given(), func(key string) bool {
		return slices.Contains(used, key) && slices.Contains(a.method.usableKeys(a.problem.Inputs == nil), key)
	})
}

// Performance sums up one method's runs. A number that they do not tell is NaN.
type Performance struct {
	Method        string
	Runs, Answers int
	Probability   float64 // the mean, if every run gave an answer
	CoV           float64 // between the runs
	Calls         float64 // the mean
	UnitCoV       float64 // CoV times the root of Calls
	Warnings      []string
}

// Measure sums up the estimates of one method. A method with no sampling error
// gets no CoV, since agreeing with itself says nothing of its error.
func Measure(method string, estimates []pfail.Estimate) Performance {
	const mostWarnings = 2
	p := Performance{Method: method, Runs: len(estimates), Probability: math.NaN(), CoV: math.NaN(), Calls: math.NaN()}
	var answers, calls []float64
	for _, e := range estimates {
		if calls = append(calls, float64(e.Calls)); e.Status == pfail.OK {
			answers = append(answers, e.Probability)
		}
		for _, warning := range e.Warnings {
			if len(p.Warnings) < mostWarnings && !slices.Contains(p.Warnings, warning) {
				p.Warnings = append(p.Warnings, warning)
			}
		}
	}
	p.Answers, p.Calls = len(answers), stat.Mean(calls, nil)
	if p.Answers == p.Runs && p.Runs > 0 {
		if p.Probability = stat.Mean(answers, nil); !math.IsNaN(estimates[0].CoV) {
			p.CoV = stat.StdDev(answers, nil) / p.Probability
		}
	}
	p.UnitCoV = p.CoV * math.Sqrt(p.Calls)
	return p
}

// WarnOfOutliers adds a warning to each method whose mean lies far from that of the
// middle one.
func WarnOfOutliers(all []Performance) {
	const standardErrors, leastRatio = 4, 1.2
	answered := slices.DeleteFunc(slices.Clone(all), func(p Performance) bool { return math.IsNaN(p.CoV) })
	if len(answered) == 0 {
		return
	}
	slices.SortFunc(answered, func(a, b Performance) int { return cmp.Compare(a.Probability, b.Probability) })
	middle := answered[len(answered)/2]
	for i, p := range all {
		variance := middle.CoV * middle.CoV / float64(middle.Runs)
		if !math.IsNaN(p.CoV) {
			variance += p.CoV * p.CoV / float64(p.Runs)
		}
		if ratio := p.Probability / middle.Probability; math.Abs(math.Log(ratio)) > max(standardErrors*math.Sqrt(variance), math.Log(leastRatio)) {
			all[i].Warnings = append(all[i].Warnings,
				fmt.Sprintf("its pf is %.2g times that of %s, more than chance explains", ratio, middle.Method))
		}
	}
}
