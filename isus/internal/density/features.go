package density

import (
	"math"
	"sync"

	"github.com/pfail/pfail/internal/numeric/vector"
)

const (
	blockSize    = 512 // keeps the few arrays that a family uses in the L1 cache
	cachedShifts = 8
)

// features holds functions of y = x - shift.
type features struct {
	shift   float64
	y       []float64
	log     []float64 // log(y*scale): small near the typical point, so it keeps its digits
	inverse []float64 // 1/y
}

type scratch struct{ y, log, inverse, z, power, terms [blockSize]float64 }

var scratchPool sync.Pool

func borrowScratch() *scratch {
	if s, ok := scratchPool.Get().(*scratch); ok {
		return s
	}
	return new(scratch)
}

// scale returns the reciprocal of a typical positive x - shift.
func (p *Points) scale(shift float64) float64 {
	for _, x := range [...]float64{p.typical, p.top} {
		if moderate(x - shift) {
			return 1 / (x - shift)
		}
	}
	return 1
}

// logScaled is the scalar form of the log feature.
func logScaled(y, scale float64) float64 {
	product := float64(y * scale)
	return math.Log(product) + math.FMA(y, scale, -product)/product
}

// view returns the features that f needs of n points. They have the same bits
// whether they come from the cache or are computed into s.
func (p *Points) view(f *formula, start, n int, s *scratch) features {
	end := start + n
	if t := f.table; t != nil {
		return features{y: t.y[start:end], log: t.log[start:end], inverse: t.inverse[start:end]}
	}
	v := features{y: p.x[start:end], log: s.log[:n], inverse: s.inverse[:n]}
	if f.shift != 0 {
		vector.Affine(s.y[:n], v.y, 1, -f.shift)
		v.y = s.y[:n]
	}
	switch f.log {
	case plainLog:
		vector.Log(v.log, v.y)
	case scaledLog:
		vector.LogScaled(v.log, v.y, f.scale)
	}
	if f.family == inverseGaussian || f.family == levy {
		vector.Reciprocal(v.inverse, v.y)
	}
	return v
}

// table returns the features of all the points, or nil if the cache is full.
func (p *Points) table(shift float64) *features {
	slots := p.tables[1:]
	if shift == 0 {
		slots = p.tables[:1]
	}
	for i := range slots {
		t := slots[i].Load()
		if t == nil {
			p.building.Lock()
			if t = slots[i].Load(); t == nil {
				t = p.newTable(shift)
				slots[i].Store(t)
			}
			p.building.Unlock()
		}
		if t.shift == shift {
			return t
		}
	}
	return nil
}

func (p *Points) newTable(shift float64) *features {
	n := len(p.x)
	t := &features{shift: shift, y: p.x, log: make([]float64, n), inverse: make([]float64, n)}
	if shift != 0 {
		t.y = make([]float64, n)
		vector.Affine(t.y, p.x, 1, -shift)
	}
	vector.LogScaled(t.log, t.y, p.scale(shift))
	vector.Reciprocal(t.inverse, t.y)
	return t
}
