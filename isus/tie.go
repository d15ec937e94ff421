package isus

import (
	"cmp"
	"slices"
)

// tie joins the posteriors of inputs that read the same data but differ in shift,
// bounds or families. Each keeps its own weights. Matching nodes go together as far as
// their weights allow, which is wholly where the difference does not change the fit.
// What is left goes together by likeness in spread and place. It uses up the lists.
func tie(lists [][]node, emit func(nodes []node, weight float64)) {
	places := make([]map[place]int, len(lists))
	for l := 1; l < len(lists); l++ {
		places[l] = make(map[place]int, len(lists[l]))
		for k, n := range lists[l] {
			places[l][n.place] = k
		}
	}
	at := make([]int, len(lists))
	for k, first := range lists[0] {
		matched := true
		for l := 1; l < len(lists) && matched; l++ {
			at[l], matched = places[l][first.place]
		}
		if at[0] = k; matched {
			takeTogether(lists, at, emit)
		}
	}
	for l := range lists {
		lists[l] = slices.DeleteFunc(lists[l], func(n node) bool { return n.Weight == 0 })
		for k := range lists[l] {
			d := lists[l][k].Distribution
			lists[l][k].look = [2]float64{d.FromNormal(1) - d.FromNormal(-1), d.FromNormal(0)}
		}
	}
	tieByLikeness(lists, 0, emit)
}

// rounding is the share of a weight below which a remainder is dropped.
const rounding = 1e-6

// takeTogether emits one node of each list, with as much weight as all have left.
func takeTogether(lists [][]node, at []int, emit func(nodes []node, weight float64)) {
	nodes, weight := make([]node, len(lists)), 1.0
	for l, list := range lists {
		nodes[l], weight = list[at[l]], min(weight, list[at[l]].Weight)
	}
	emit(nodes, weight)
	for l, list := range lists {
		if list[at[l]].Weight -= weight; list[at[l]].Weight < rounding*weight {
			list[at[l]].Weight = 0
		}
	}
}

// tieByLikeness halves the first list, by spread and by place in turn, and cuts the
// others at the same share of their weight.
func tieByLikeness(lists [][]node, depth int, emit func(nodes []node, weight float64)) {
	if slices.ContainsFunc(lists, func(list []node) bool { return len(list) == 0 }) {
		return
	}
	for _, list := range lists {
		slices.SortStableFunc(list, func(a, b node) int { return cmp.Compare(b.look[depth%2], a.look[depth%2]) })
	}
	if len(lists[0]) == 1 {
		for at := make([]int, len(lists)); ; takeTogether(lists, at, emit) {
			for l, list := range lists {
				if list[at[l]].Weight == 0 {
					at[l]++
				}
				if at[l] == len(list) {
					return
				}
			}
		}
	}
	half := len(lists[0]) / 2
	heads, tails := [][]node{lists[0][:half]}, [][]node{lists[0][half:]}
	head, tail := totalWeight(heads[0]), totalWeight(tails[0])
	for _, list := range lists[1:] {
		// Counting from the lighter end keeps its small weights out of the rounding.
		if head > tail {
			slices.Reverse(list)
		}
		first, second := cut(list, totalWeight(list)*min(head, tail)/(head+tail))
		if head > tail {
			first, second = second, first
		}
		heads, tails = append(heads, first), append(tails, second)
	}
	tieByLikeness(heads, depth+1, emit)
	tieByLikeness(tails, depth+1, emit)
}

func totalWeight(nodes []node) (total float64) {
	for _, n := range nodes {
		total += n.Weight
	}
	return total
}

// cut returns the first nodes that have the given weight, and the rest. One may be shared.
func cut(nodes []node, weight float64) (first, rest []node) {
	for len(nodes) > 0 && weight > 0 {
		part := nodes[0]
		part.Weight = min(part.Weight, weight)
		first, weight = append(first, part), weight-part.Weight
		if nodes[0].Weight -= part.Weight; nodes[0].Weight <= rounding*part.Weight {
			nodes = nodes[1:]
		}
	}
	return first, nodes
}
