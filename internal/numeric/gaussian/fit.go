package gaussian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Fit returns components that cover the points, each weighted by its share of
// their mass, which must be positive. If the points were drawn from earlier
// components, each region keeps its own, however small its mass.
func Fit(p *Points, earlier []Component) []Component {
	p = p.clipped()
	var clusters []cluster
	if len(earlier) > 0 {
		clusters = p.merge(p.assign(earlier))
	} else {
		all := make([]int, len(p.Weights))
		for k := range all {
			all[k] = k
		}
		clusters = []cluster{p.newCluster(all, nil)}
	}
	total := 0.0
	for _, c := range clusters {
		total += c.mass
	}
	const negligible = 1e-5
	clusters = slices.DeleteFunc(clusters, func(c cluster) bool { return c.mass < negligible*total })
	var components []Component
	for _, c := range p.split(clusters) {
		component := p.shape(c)
		component.Weight = c.mass / total
		components = append(components, component)
	}
	return components
}

// clipped lowers the few heaviest weights to near that of the next. A single heavy
// point would otherwise be the whole fit; it still draws the fit its way.
func (p *Points) clipped() *Points {
	sorted := slices.Sorted(slices.Values(p.Weights))
	limit := sorted[len(sorted)-1-int(math.Sqrt(float64(len(sorted)))/3)]
	if limit == 0 {
		return p
	}
	clipped := *p
	clipped.Weights = make([]float64, len(p.Weights))
	for k, w := range p.Weights {
		clipped.Weights[k] = min(w, 2*limit)
	}
	return &clipped
}

// Defend returns a density to sample from. Weights are raised to the given power,
// which below 1 favors the small regions, and each component gains a wider twin,
// which bounds the importance weights where the fit is too narrow.
func Defend(components []Component, power float64) *Mixture {
	const (
		twinShare = 0.2
		// Along the radius the twin is wider than the standard normal, whose tail
		// the weights must not outgrow.
		leastRadialSD, radialWidening = 1.1, 1.3
		// Across it the widening shrinks with the dimension, as its cost compounds.
		crossWidening = 0.8
	)
	var all []Component
	for _, c := range components {
		weight, widen := math.Pow(c.Weight, power), 1+crossWidening/math.Sqrt(float64(len(c.Mean)))
		twin := Component{Weight: twinShare * weight, Mean: c.Mean, Axes: c.Axes, Base: max(1, widen*c.Base)}
		for i, sd := range c.SD {
			if i == 0 {
				twin.SD = append(twin.SD, max(leastRadialSD, radialWidening*sd))
			} else {
				twin.SD = append(twin.SD, max(1, widen*sd))
			}
		}
		c.Weight = (1 - twinShare) * weight
		all = append(all, c, twin)
	}
	return NewMixture(all)
}

// shape fits a Gaussian that departs from the standard normal only where the
// points give evidence for it. Spreads err on the wide side: too wide costs a
// few samples, but too narrow gives weights with no bound.
func (p *Points) shape(c cluster) Component {
	component := Unit(denoise(c), 0)
	radial := component.Axes[0]
	center := dot(radial, c.mean)
	residuals, along, across := make([]float64, 0, len(c.members)*p.Dim), 0.0, 0.0
	for _, k := range c.members {
		residuals = append(residuals, p.row(k)...)
		residual, share := residuals[len(residuals)-p.Dim:], p.Weights[k]/c.mass
		outward := dot(radial, residual) - center
		addScaled(residual, c.mean, -1)
		addScaled(residual, radial, -outward)
		along += share * outward * outward
		across += share * dot(residual, residual)
		addScaled(residual, residual, math.Sqrt(share)-1)
	}
	const priorSize, priorVariance = 2, 0.4
	sd := math.Sqrt((c.size*along + priorSize*priorVariance) / (c.size + priorSize))
	// The radial spread is widened a little, and a narrow one up to twice.
	const leastWidening, mostWidening, safeSD = 1.1, 2, 0.7
	component.SD[0] = min(mostWidening*sd, max(safeSD, leastWidening*sd))
	if p.Dim == 1 || c.size < 3 {
		return component
	}
	const fewDims, mostForAxes = 3, 40
	const standardErrors = 2.5 // by which the variance must differ from 1 to be believed
	if others := float64(p.Dim - 1); p.Dim > fewDims {
		variance := across / others * c.size / (c.size - 1)
		if margin := math.Sqrt(2 / (others * c.size)); math.Abs(variance-1) > standardErrors*margin {
			component.Base = math.Sqrt(max(variance, 0.1) * (1 + margin + 0.5/others))
		}
	}
	if p.Dim <= mostForAxes {
		component.addAxes(mat.NewDense(len(c.members), p.Dim, residuals), c.size)
	}
	return component
}

// addAxes gives a spread of their own to the principal axes of the residuals
// whose variance differs from Base² by more than chance.
func (c *Component) addAxes(residuals *mat.Dense, size float64) {
	rows, dim := residuals.Dims()
	products := make([]float64, dim*dim)
	for k := range rows {
		residual := residuals.RawRowView(k)
		for i, value := range residual {
			addScaled(products[i*dim+i:(i+1)*dim], residual[i:], value)
		}
	}
	// A negative variance marks the radial axis, and keeps it apart from the rest.
	covariance := mat.NewSymDense(dim, products)
	covariance.SymRankOne(covariance, -1, mat.NewVecDense(dim, c.Axes[0]))
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	ratio := math.Sqrt(float64(dim) / size)
	wide, narrow := (1+ratio)*(1+ratio), 0.6*max(0, 1-ratio)*max(0, 1-ratio)
	for i, variance := range eigen.Values(nil) {
		relative := max(variance, 0) / (c.Base * c.Base)
		switch {
		case i == 0:
		case relative > wide:
			c.Axes, c.SD = append(c.Axes, mat.Col(nil, i, &axes)), append(c.SD, 1.1*math.Sqrt(variance))
		case relative < narrow:
			sd := 1.25 * math.Sqrt(max(variance, 1e-6)) / (1 - ratio)
			c.Axes, c.SD = append(c.Axes, mat.Col(nil, i, &axes)), append(c.SD, min(sd, c.Base))
		}
	}
}

// denoise returns the cluster's mean, less the part of its change from the prior
// that chance explains. The noise would multiply the weights' variance by
// exp(dim/size).
func denoise(c cluster) []float64 {
	const fewDims = 4
	if len(c.mean) <= fewDims {
		return c.mean
	}
	mean, change := make([]float64, len(c.mean)), slices.Clone(c.mean)
	if c.prior != nil {
		radial := direction(c.prior)
		addScaled(mean, radial, dot(radial, c.mean))
		addScaled(change, mean, -1)
	}
	shrink(change, 1/c.size)
	addScaled(mean, change, 1)
	return mean
}

// shrink denoises values of the given error variance: all alike (James and
// Stein) or the small ones most (Breiman's garrote), whichever has the lower
// risk by Stein's unbiased estimate.
func shrink(values []float64, variance float64) {
	n, squares := float64(len(values)), dot(values, values)/variance
	factor, least := 0.0, squares-n
	if squares > n-2 {
		factor, least = 1-(n-2)/squares, n-(n-2)*(n-2)/squares
	}
	chosen := 0.0
	for _, threshold := range []float64{2, 4, 8, 16} {
		risk := 0.0
		for _, value := range values {
			if z2 := value * value / variance; z2 > threshold {
				risk += 1 + threshold*(threshold+2)/z2
			} else {
				risk += z2 - 1
			}
		}
		if risk < least {
			chosen, least = threshold, risk
		}
	}
	for i, value := range values {
		if chosen > 0 {
			factor = max(0, 1-chosen*variance/(value*value))
		}
		values[i] *= factor
	}
}
