package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// Bound returns the safe bound, or NaN if there is none.
func Bound(o analysis.Outcome) float64 {
	if o.Imprecise == nil || o.Imprecise.Bound == nil || o.Status != pfail.OK {
		return math.NaN()
	}
	return o.Imprecise.Bound.Probability
}

// BoundSentence says what the safe bound is, and which families set it.
func BoundSentence(o analysis.Outcome) string {
	const mostNamed = 6
	if math.IsNaN(Bound(o)) {
		return "There is no safe bound; see the warnings."
	}
	var setters []string
	for _, source := range o.Imprecise.Sources {
		setters = append(setters, boundFamily(o, source)+" for "+sourceName(o, source))
	}
	if len(setters) > mostNamed {
		setters = append(setters[:mostNamed], fmt.Sprintf("and %d more", len(setters)-mostNamed))
	}
	sentence := "The safe bound is the 95% point under the worst plausible family: "
	if Bound(o) == o.Imprecise.Quantile(0.95) {
		sentence = "The safe bound is the top of the band, as no plausible family by itself gives more. The family there: "
	}
	if sentence += strings.Join(setters, "; ") + "."; Bound(o) < o.Probability {
		sentence += " The predictive pf is higher still, as rarer cases than one in twenty carry it."
	}
	return sentence
}

// sourceName names a data set by the variables that read it.
func sourceName(o analysis.Outcome, source isus.Source) string {
	var names []string
	for _, i := range source.Inputs {
		names = append(names, o.Names[i])
	}
	return strings.Join(names, ", ")
}

// FamilyTables gives pf by family, for each data set that has a choice of them.
func FamilyTables(o analysis.Outcome) (tables []format.Table) {
	if o.Status != pfail.OK || o.Imprecise == nil {
		return nil
	}
	rough := func(pf float64) string {
		if math.IsNaN(pf) {
			return ""
		}
		return strconv.FormatFloat(pf, 'e', 1, 64)
	}
	for _, source := range o.Imprecise.Sources {
		rows := [][]string{{"family", "probability", "share of mean pf", "median pf", "safe bound"}}
		for _, f := range shownFamilies(o, source) {
			weight, share := format.Percent(f.Weight), format.Percent(f.Share)
			if f.Weight == 0 {
				weight, share = "bound only", ""
			}
			rows = append(rows, []string{f.Name, weight, share, rough(f.Median), rough(f.Bound)})
		}
		if len(source.Families) > 1 {
			tables = append(tables, format.Table{Title: "If the family of " + sourceName(o, source) + " were known, roughly", Rows: rows})
		}
	}
	return tables
}

// FamilyAdvice tells how to read FamilyTables, and how to say what one knows.
func FamilyAdvice(o analysis.Outcome) string {
	sources := o.Imprecise.Sources
	// The example is the cautious choice, in case it is copied.
	source := sources[max(0, slices.IndexFunc(sources, func(s isus.Source) bool { return len(s.Families) > 1 }))]
	example := o.Imprecise.Bound.Families[source.Inputs[0]]
	return fmt.Sprintf("A blank is a family that the bound leaves out, or one too safe to resolve. If physics, a code or other tests tell you the family, "+
		"list it for the variable, as in families = [%q]. Never choose one for its low pf.", example)
}

type boundJSON struct {
	PF       number            `json:"pf"`
	Beta     number            `json:"beta"`
	Families map[string]string `json:"families"`
}

func newBoundJSON(o analysis.Outcome) *boundJSON {
	if o.Imprecise.Bound == nil {
		return &boundJSON{number(math.NaN()), number(math.NaN()), map[string]string{}}
	}
	bound := &boundJSON{number(Bound(o)), number(pfail.Beta(Bound(o))), map[string]string{}}
	for i, family := range o.Imprecise.Bound.Families {
		if family != "" {
			bound.Families[o.Names[i]] = family
		}
	}
	return bound
}

type byFamilyJSON struct {
	Family      string `json:"family"`
	Probability number `json:"probability"`
	Share       number `json:"share"`
	Median      number `json:"median"`
	Bound       number `json:"bound"`
}

func newByFamilyJSON(o analysis.Outcome) map[string][]byFamilyJSON {
	byName := map[string][]byFamilyJSON{}
	for _, source := range o.Imprecise.Sources {
		var families []byFamilyJSON
		for _, f := range source.Families {
			families = append(families, byFamilyJSON{f.Name, number(f.Weight), number(f.Share), number(f.Median), number(f.Bound)})
		}
		for _, i := range source.Inputs {
			byName[o.Names[i]] = families
		}
	}
	return byName
}
