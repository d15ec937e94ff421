package formula

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
)

const (
	cachedFloats = 4096    // 32 kB, a first-level cache
	worthSharing = 400_000 // additions, beside which waking a core costs little
)

// Program is a compiled formula: a pfail.Model that is safe for concurrent use.
type Program struct {
	code     []node
	uses     []bool
	warnings []string

	unusedConstants []string
	blockRows       int
	rowCost         int
	registers       sync.Pool // of *[]float64, blockRows for each register
}

func newProgram(code []node, registers, variables int) *Program {
	p := &Program{code: code, uses: make([]bool, variables)}
	// A block touches one cache line of each row, as well as its registers.
	p.blockRows = min(256, max(16, cachedFloats/(registers+8)&^15))
	if variables > 64 {
		p.blockRows = min(p.blockRows, 64) // long rows lie on pages of their own
	}
	p.registers.New = func() any { return new(make([]float64, registers*p.blockRows)) }
	for _, n := range code {
		p.rowCost += n.cost()
		if n.op == opVariable {
			p.uses[n.column] = true
		}
		for _, t := range n.terms {
			p.uses[t.column] = true
		}
	}
	return p
}

// Uses reports whether the limit state reads the variable with that index.
func (p *Program) Uses(variable int) bool {
	return variable >= 0 && variable < len(p.uses) && p.uses[variable]
}

// Warnings lists likely slips, such as definitions never used.
func (p *Program) Warnings() []string { return slices.Clone(p.warnings) }

// UnusedConstants lists the constants that the formula does not name.
func (p *Program) UnusedConstants() []string { return slices.Clone(p.unusedConstants) }

// Evaluate implements pfail.Model. Where the formula is undefined, g is NaN.
func (p *Program) Evaluate(ctx context.Context, x *mat.Dense, g []float64) error {
	raw := x.RawMatrix()
	if raw.Rows != len(g) || raw.Rows > 0 && raw.Cols != len(p.uses) {
		return invalid.Input("formula", fmt.Errorf("needs %d rows of %d variables, not %d of %d", len(g), len(p.uses), raw.Rows, raw.Cols))
	}
	if raw.Rows*p.rowCost < worthSharing || parallel.Workers(ctx) == 1 {
		return p.evaluateRows(ctx, raw, g, 0, raw.Rows)
	}
	// Shares are whole blocks, so each row meets the same code for any worker count.
	share := p.blockRows * max(1, worthSharing/(8*p.rowCost*p.blockRows))
	return parallel.Blocks(ctx, raw.Rows, share, func(_, start, end int) error {
		return p.evaluateRows(ctx, x.RawMatrix(), g, start, end)
	})
}

func (p *Program) evaluateRows(ctx context.Context, x blas64.General, g []float64, start, end int) error {
	registers := p.registers.Get().(*[]float64)
	defer p.registers.Put(registers)
	for ; start < end; start += p.blockRows {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.evaluateBlock(*registers, x.Data[start*x.Stride:], x.Stride, g[start:min(end, start+p.blockRows)])
	}
	return nil
}

func (p *Program) evaluateBlock(registers, x []float64, stride int, g []float64) {
	register := func(v value) []float64 { return registers[int(v)*p.blockRows:][:len(g)] }
	for i := range p.code {
		n, out := &p.code[i], g
		if i < len(p.code)-1 {
			out = register(n.result)
		}
		switch n.op {
		case opVariable:
			gather(out, x[n.column:], stride)
		case opSum:
			addTerms(out, register(n.args[0]), x, stride, len(p.uses), n.terms)
		default:
			n.run(out, register(n.args[0]), register(n.args[1]), register(n.args[2]))
		}
	}
}
