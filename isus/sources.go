package isus

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/vector"
)

// Source is one source of doubt: a data set, a pair of columns, or a list of candidates.
type Source struct {
	Inputs []int // that come from it
	// Families are those of a data set, the most probable first. A list has none.
	// Those of a pair name the family of each input, as in "normal + gamma".
	Families []Family
}

// Family is what one family of distributions means for pf.
type Family struct {
	Name   string
	Weight float64 // its probability, given the data
	// Share is its part of the predictive pf. If the family were known to be the true
	// one, that pf would be multiplied by Share/Weight.
	Share float64
	// Median and Bound are the median pf and the safe bound, roughly, if the family were
	// known to be the true one. They are NaN where it is not plausible enough to count for
	// the bound, or is too safe to resolve. A family that counts only for the bound has
	// no Weight.
	Median, Bound float64
}

// describeSources fills in the families, if p is not nil.
func describeSources(problem checked, p *predictive) (sources []Source) {
	for _, inputs := range problem.sources() {
		source := Source{Inputs: inputs}
		if p != nil && problem.posteriors[inputs[0]] != nil {
			source.Families = p.families(slices.IndexFunc(p.populations, func(p *population) bool { return p.inputs[0] == inputs[0] }))
		}
		sources = append(sources, source)
	}
	return sources
}

// families counts the inputs of population g alike, where their families differ.
func (p *predictive) families(g int) (families []Family) {
	total := vector.Sum(p.parts[g])
	for k, group := range p.populations[g].groups {
		names := group.families
		if p.populations[g].pair() != nil {
			names = []string{pairName(names)}
		}
		for _, name := range names {
			at := slices.IndexFunc(families, func(f Family) bool { return f.Name == name })
			if at < 0 {
				at, families = len(families), append(families, Family{Name: name, Median: math.NaN(), Bound: math.NaN()})
			}
			families[at].Weight += group.weight / float64(len(names))
			families[at].Share += p.parts[g][k] / total / float64(len(names))
		}
	}
	slices.SortStableFunc(families, func(a, b Family) int { return cmp.Compare(b.Weight, a.Weight) })
	return families
}

func (p Problem) names(inputs []int) string {
	names := make([]string, len(inputs))
	for k, i := range inputs {
		names[k] = p.name(i)
	}
	return strings.Join(names, ", ")
}

// sourcesByColumn splits each pair in two, with the weights and shares of each input's own families.
func (r *Result) sourcesByColumn() (sources []Source) {
	for _, source := range r.Sources {
		if pairOf(r.problem.posteriors[source.Inputs[0]]) == nil {
			sources = append(sources, source)
			continue
		}
		for k, i := range source.Inputs {
			var families []Family
			for _, both := range source.Families {
				name := strings.SplitN(both.Name, pairSign, 2)[k]
				at := slices.IndexFunc(families, func(f Family) bool { return f.Name == name })
				if at < 0 {
					at, families = len(families), append(families, Family{Name: name})
				}
				families[at].Weight += both.Weight
				families[at].Share += both.Share
			}
			sources = append(sources, Source{Inputs: []int{i}, Families: families})
		}
	}
	return sources
}

// warnOfUnlikelyFamilies names a family that the data speak against, yet that decides pf.
func (r *Result) warnOfUnlikelyFamilies() {
	const smallWeight = 0.05
	for _, source := range r.sourcesByColumn() {
		for _, f := range source.Families {
			if f.Weight >= smallWeight || !(f.Share > 0.5) {
				continue
			}
			// A list is all that the bound then allows for, so it must hold the heavy tails too.
			var others []string
			caveat := ""
			for _, other := range source.Families {
				if other.Name != f.Name {
					others = append(others, fmt.Sprintf("%q", other.Name))
				}
				if other.Weight == 0 {
					caveat = "; the heavy tails in that list keep the safe bound as it is, and then count in the predictive pf too"
				}
			}
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"%s: %s has a probability of only %.2g%%, yet gives %.0f%% of the predictive pf, which would be %.1e without it; "+
					"if you know that it does not apply, leave it out by listing the other families: [%s]%s",
				r.problem.names(source.Inputs), f.Name, 100*f.Weight, 100*f.Share, r.Probability*max(0, 1-f.Share)/(1-f.Weight), strings.Join(others, ", "), caveat))
		}
	}
}

// warnOfLooseTies is for one population that is given different families. Candidates
// match only where they are of one family.
func (r *Result) warnOfLooseTies() {
	const notable = 0.3
	for _, source := range r.Sources {
		first := r.problem.posteriors[source.Inputs[0]]
		if first == nil || first.Pair != nil {
			continue
		}
		if slices.ContainsFunc(source.Inputs, func(i int) bool { return commonProbability(first, r.problem.posteriors[i]) < 1-notable }) {
			r.Warnings = append(r.Warnings, r.problem.names(source.Inputs)+" read the same data, but their families differ, so the candidates "+
				"share their doubt only in part and the band may be too narrow; give them the same families and shift")
		}
	}
}

func commonProbability(a, b *posterior.Posterior) (common float64) {
	for _, f := range a.Families {
		if k := slices.IndexFunc(b.Families, func(g posterior.Family) bool { return g.Name == f.Name }); k >= 0 {
			common += min(f.Probability, b.Families[k].Probability)
		}
	}
	return common
}
