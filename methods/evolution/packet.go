package evolution

import (
	"math"
	"slices"
)

// packet is one point's probability on a grid whose two ends absorb. Only the
// cells that hold any are stored, so a finer grid costs no more time.
type packet struct {
	cells    int       // in the grid
	first    int       // the cell of mass[0]
	mass     []float64 // a part of buffer
	absorbed float64
	buffer   []float64
	spare    []float64
}

// place starts all the probability at a position, in cells from the lower end.
// Sharing it between the two nearest cells keeps its mean.
func (p *packet) place(position float64) {
	p.mass, p.absorbed = nil, 1
	if position <= 0 || position >= float64(p.cells) {
		return
	}
	center := min(max(position-0.5, 0), float64(p.cells-1))
	p.first = min(int(center), p.cells-2)
	share := center - float64(p.first)
	p.buffer = append(p.buffer[:0], 1-share, share)
	p.mass, p.absorbed = p.buffer, 0
}

// advance carries the probability a distance in cells. The whole cells are substeps
// at a Courant number of 1, where the scheme is an exact shift; one more substep
// covers the rest.
func (p *packet) advance(distance float64) {
	if len(p.mass) == 0 {
		return
	}
	limit := float64(p.cells)
	whole, courant := math.Modf(min(max(distance, -limit), limit))
	p.first += int(whole)
	if courant > 0 {
		p.flow(courant)
	} else if courant < 0 {
		slices.Reverse(p.mass)
		p.flow(-courant)
		slices.Reverse(p.mass)
		p.first--
	}
	p.absorb()
	p.trim()
}

// flow makes one flux-limited Lax-Wendroff step toward the end of mass, which
// grows by a cell.
func (p *packet) flow(courant float64) {
	next := slices.Grow(p.spare[:0], len(p.mass)+1)[:len(p.mass)+1]
	behind, inflow, correction := 0.0, 0.0, courant*(1-courant)/2
	for i, here := range p.mass {
		ahead := 0.0
		if i+1 < len(p.mass) {
			ahead = p.mass[i+1]
		}
		outflow := courant*here + correction*limitedSlope(here-behind, ahead-here)
		next[i] = here - outflow + inflow
		behind, inflow = here, outflow
	}
	next[len(p.mass)] = inflow
	p.mass, p.buffer, p.spare = next, next, p.buffer
}

// limitedSlope is van Leer's monotonized central limiter.
func limitedSlope(behind, ahead float64) float64 {
	if behind*ahead <= 0 {
		return 0
	}
	return math.Copysign(min(2*math.Abs(behind), 2*math.Abs(ahead), math.Abs(behind+ahead)/2), ahead)
}

func (p *packet) absorb() {
	for len(p.mass) > 0 && p.first < 0 {
		p.absorbed += p.mass[0]
		p.mass, p.first = p.mass[1:], p.first+1
	}
	for len(p.mass) > 0 && p.first+len(p.mass) > p.cells {
		p.absorbed += p.mass[len(p.mass)-1]
		p.mass = p.mass[:len(p.mass)-1]
	}
}

// trim folds negligible tails inward, which keeps the packet short and its sum whole.
func (p *packet) trim() {
	const negligible = 1e-9
	for len(p.mass) > 1 && p.mass[0] < negligible {
		p.mass[1] += p.mass[0]
		p.mass, p.first = p.mass[1:], p.first+1
	}
	for last := len(p.mass) - 1; last > 0 && p.mass[last] < negligible; last-- {
		p.mass[last-1] += p.mass[last]
		p.mass = p.mass[:last]
	}
}
