package gaussian

import (
	"math"
	"slices"
)

// Points are weighted samples of the density to be fitted.
type Points struct {
	Dim     int
	U       []float64 // a point in each row
	Weights []float64
	// Dependence is the number of points over their effective sample size.
	Dependence float64
}

func (p *Points) row(k int) []float64 { return p.U[k*p.Dim:][:p.Dim] }

// cluster is a set of points that one Gaussian can cover.
type cluster struct {
	members  []int
	mass     float64
	size     float64 // effective
	heaviest float64 // share of one independent point
	mean     []float64
	prior    []float64 // the mean of the component that the points came from, or nil
}

func (p *Points) newCluster(members []int, prior []float64) cluster {
	c := cluster{members: members, prior: prior, mean: make([]float64, p.Dim)}
	for _, k := range members {
		c.mass += p.Weights[k]
	}
	if c.mass == 0 {
		return c
	}
	squares := 0.0
	for _, k := range members {
		share := p.Weights[k] / c.mass
		addScaled(c.mean, p.row(k), share)
		squares += share * share
		c.heaviest = max(c.heaviest, min(1, share*max(1, p.Dependence)))
	}
	c.size = max(1, 1/(squares*max(1, p.Dependence)))
	return c
}

// MostComponents bounds the cost of a density.
const MostComponents = 48

// split cuts clusters in two until none is wider than the standard normal. That
// is enough, since the standard normal restricted to a convex region is no wider
// in any direction: a wider cluster holds several regions, or a curved one.
func (p *Points) split(clusters []cluster) []cluster {
	for i := 0; i < len(clusters) && len(clusters) < MostComponents; {
		if halves, ok := p.bisect(clusters[i]); ok {
			clusters[i] = halves[0]
			clusters = append(clusters, halves[1])
		} else {
			i++
		}
	}
	return clusters
}

func (p *Points) bisect(c cluster) (halves [2]cluster, ok bool) {
	const (
		fewestMembers = 4
		tolerance     = 1.15
	)
	if len(c.members) < fewestMembers {
		return halves, false
	}
	axis, variance := p.widestAxis(c)
	if variance < tolerance*widestByChance(p.Dim-1, c)*p.usualVariance(c) {
		return halves, false
	}
	threshold := dot(axis, c.mean)
	for range 3 { // Lloyd's iteration
		var sides [2][]int
		for _, k := range c.members {
			side := 0
			if dot(axis, p.row(k)) > threshold {
				side = 1
			}
			sides[side] = append(sides[side], k)
		}
		halves = [2]cluster{p.newCluster(sides[0], nil), p.newCluster(sides[1], nil)}
		if halves[0].mass == 0 || halves[1].mass == 0 {
			return halves, false
		}
		copy(axis, halves[1].mean)
		addScaled(axis, halves[0].mean, -1)
		threshold = (dot(axis, halves[0].mean) + dot(axis, halves[1].mean)) / 2
	}
	return halves, true
}

// usualVariance is what an axis must stand out from. In several dimensions no few
// Gaussians can tile a cluster that is wide all round, and one wide one does better.
func (p *Points) usualVariance(c cluster) float64 {
	const fewDims = 5
	if p.Dim <= fewDims {
		return 1
	}
	total := -dot(c.mean, c.mean)
	for _, k := range c.members {
		total += p.Weights[k] / c.mass * dot(p.row(k), p.row(k))
	}
	return max(1, total/float64(p.Dim))
}

// widestByChance is about the largest variance that a cluster shows in dim
// directions of variance 1: Marchenko and Pastur's limit, and in many directions
// what its heaviest point adds by itself.
func widestByChance(dim int, c cluster) float64 {
	root := 1 + math.Sqrt(float64(dim)/c.size)
	return root*root + c.heaviest*float64(max(0, dim-10))
}

// widestAxis finds the principal axis by power iteration from the point that
// adds most to the variance.
func (p *Points) widestAxis(c cluster) (axis []float64, variance float64) {
	axis, offset := make([]float64, p.Dim), make([]float64, p.Dim)
	farthest := -1.0
	for _, k := range c.members {
		copy(offset, p.row(k))
		addScaled(offset, c.mean, -1)
		if pull := p.Weights[k] * dot(offset, offset); pull > farthest {
			farthest = pull
			copy(axis, offset)
		}
	}
	for range 2 + min(p.Dim, 6) {
		unit := direction(axis)
		center := dot(unit, c.mean)
		clear(axis)
		for _, k := range c.members {
			addScaled(axis, p.row(k), p.Weights[k]/c.mass*(dot(unit, p.row(k))-center))
		}
		variance = Norm(axis)
	}
	return direction(axis), variance
}

// merge joins clusters whose means lie too close for two Gaussians to be worth
// their fitting error.
func (p *Points) merge(clusters []cluster) []cluster {
	const near = 1.0
	gap := make([]float64, p.Dim)
	for i := 0; i < len(clusters); i++ {
		for j := len(clusters) - 1; j > i; j-- {
			a, b := clusters[i], clusters[j]
			copy(gap, a.mean)
			addScaled(gap, b.mean, -1)
			// The cap keeps a noisy cluster from swallowing another region.
			noise := min(float64(p.Dim-1)*(1/a.size+1/b.size), 4)
			if dot(gap, gap) > near*near+noise {
				continue
			}
			if b.size > a.size {
				a.prior = b.prior
			}
			clusters[i] = p.newCluster(slices.Concat(a.members, b.members), a.prior)
			clusters = slices.Delete(clusters, j, j+1)
		}
	}
	return clusters
}

// assign groups the points by the component that most likely drew them.
func (p *Points) assign(components []Component) []cluster {
	m := NewMixture(components)
	groups, terms, offset := make([][]int, len(components)), make([]float64, len(components)), make([]float64, p.Dim)
	for k := range p.Weights {
		best := max(0, slices.Index(terms, m.logTerms(terms, offset, p.row(k))))
		groups[best] = append(groups[best], k)
	}
	var clusters []cluster
	for i, members := range groups {
		if c := p.newCluster(members, components[i].Mean); c.mass > 0 {
			clusters = append(clusters, c)
		}
	}
	return clusters
}
