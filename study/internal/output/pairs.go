package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/analysis"
)

// PairSentences tell the correlation that was learned of each pair.
func PairSentences(o analysis.Outcome) (sentences []string) {
	for _, p := range o.Pairs {
		median, low, high := p.Correlation()
		sentences = append(sentences, fmt.Sprintf("The correlation of %s and %s, learned from their rows, is %.2f (5%% to 95%%: %.2f to %.2f); each candidate has its own.",
			p.Names[0], p.Names[1], median, low, high))
	}
	return sentences
}

// boundFamily names what sets the bound, as the source's Families would.
func boundFamily(o analysis.Outcome, source isus.Source) string {
	families := []string{o.Imprecise.Bound.Families[source.Inputs[0]]}
	if isPair(o, source) {
		families = append(families, o.Imprecise.Bound.Families[source.Inputs[1]])
	}
	return strings.Join(families, " + ")
}

func isPair(o analysis.Outcome, source isus.Source) bool {
	return slices.ContainsFunc(o.Pairs, func(p analysis.Pair) bool { return slices.Contains(p.Names[:], o.Names[source.Inputs[0]]) })
}

// shownFamilies cuts the scores of combinations that a pair has down to those that matter.
func shownFamilies(o analysis.Outcome, source isus.Source) (shown []isus.Family) {
	const likeliest, notableShare = 8, 0.05
	for k, f := range source.Families {
		if !isPair(o, source) || k < likeliest || f.Share > notableShare || f.Name == boundFamily(o, source) {
			shown = append(shown, f)
		}
	}
	return shown
}

type pairJSON struct {
	Between   [2]string         `json:"between"`
	Quantiles map[string]number `json:"quantiles"`
}

func (imprecise *impreciseJSON) addPairs(pairs []analysis.Pair) {
	for _, p := range pairs {
		median, low, high := p.Correlation()
		imprecise.Correlations = append(imprecise.Correlations, pairJSON{p.Names, map[string]number{"0.05": number(low), "0.5": number(median), "0.95": number(high)}})
		for j := range imprecise.Candidates {
			imprecise.Candidates[j].Correlations = append(imprecise.Candidates[j].Correlations, number(p.Correlations[j]))
		}
	}
}
