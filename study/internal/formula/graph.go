package formula

import "math"

// value is the index of a node in a graph or, once compiled, of a register.
type value int32

const none value = -1

// node is one operation. Its arguments come before it in the graph.
type node struct {
	op     opcode
	args   [3]value
	result value   // the register written; set by schedule
	column int     // of opVariable
	number float64 // of opConstant, opShift and opScale
	terms  []term  // of opSum
}

// term is a multiple of a variable.
type term struct {
	column int
	factor float64
}

// graph simplifies operations as they are added. Apart from whole powers, no
// rewriting changes a result's bits.
type graph struct{ nodes []node }

func (g *graph) push(n node) value {
	g.nodes = append(g.nodes, n)
	return value(len(g.nodes) - 1)
}

func only(a value) [3]value { return [3]value{a, none, none} }

func (g *graph) constant(x float64) value {
	return g.push(node{op: opConstant, args: only(none), number: x})
}

func (g *graph) variable(column int) value {
	return g.push(node{op: opVariable, args: only(none), column: column})
}

func (g *graph) known(v value) (float64, bool) {
	if v == none {
		return 0, true
	}
	return g.nodes[v].number, g.nodes[v].op == opConstant
}

// apply adds an operation on a and b, or on a alone if b is none.
func (g *graph) apply(op opcode, a, b value) value {
	n := node{op: op, args: [3]value{a, b, none}}
	x, knownA := g.known(a)
	y, knownB := g.known(b)
	switch {
	case knownA && knownB:
		folded := []float64{0, x, y}
		n.run(folded[:1], folded[1:2], folded[2:], nil)
		return g.constant(folded[0])
	case knownA && (op == opAdd || op == opMultiply):
		return g.apply(op, b, a)
	case knownB && op == opAdd:
		n = node{op: opShift, args: only(a), number: y}
	case knownB && op == opSubtract:
		n = node{op: opShift, args: only(a), number: -y}
	case knownB && op == opMultiply:
		n = node{op: opScale, args: only(a), number: y}
	}
	return g.push(n)
}

func (g *graph) multiply(a, b value) value { return g.apply(opMultiply, a, b) }

func (g *graph) power(base, exponent value) value {
	const mostMultiplied = 16
	n, known := g.known(exponent)
	if !known || n == 0 || n != math.Trunc(n) || math.Abs(n) > mostMultiplied {
		return g.apply(opPower, base, exponent)
	}
	if _, known := g.known(base); known {
		return g.apply(opPower, base, exponent)
	}
	if n < 0 {
		return g.apply(opDivide, g.constant(1), g.wholePower(base, int(-n)))
	}
	return g.wholePower(base, int(n))
}

func (g *graph) wholePower(base value, n int) value {
	if n == 1 {
		return base
	}
	if n%2 == 1 {
		return g.multiply(g.wholePower(base, n-1), base)
	}
	root := g.wholePower(base, n/2)
	return g.multiply(root, root)
}

func (g *graph) choose(condition, then, otherwise value) value {
	switch c, known := g.known(condition); {
	case !known:
		return g.push(node{op: opChoose, args: [3]value{condition, then, otherwise}})
	case math.IsNaN(c):
		return condition
	case c != 0:
		return then
	default:
		return otherwise
	}
}

func (g *graph) asTerm(v value) (term, bool) {
	n, factor := &g.nodes[v], 1.0
	if n.op == opScale {
		n, factor = &g.nodes[n.args[0]], n.number
	}
	return term{column: n.column, factor: factor}, n.op == opVariable
}

// runningSum gathers neighboring terms of a sum into one operation that reads
// them along the rows, where they lie, and so saves turning them into columns.
type runningSum struct {
	start value
	terms []term
}

func (s *runningSum) add(g *graph, op opcode, v value) {
	t, isTerm := g.asTerm(v)
	if !isTerm {
		s.start, s.terms = g.apply(op, s.value(g), v), nil
		return
	}
	if first, isTerm := g.asTerm(s.start); isTerm && len(s.terms) == 0 {
		s.start, s.terms = g.constant(negativeZero), []term{first}
	}
	if op == opSubtract {
		t.factor = -t.factor
	}
	s.terms = append(s.terms, t)
}

func (s *runningSum) value(g *graph) value {
	if len(s.terms) == 0 {
		return s.start
	}
	return g.push(node{op: opSum, args: only(s.start), terms: s.terms})
}
