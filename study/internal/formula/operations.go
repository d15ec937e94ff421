package formula

import (
	"math"

	"github.com/pfail/pfail/internal/numeric/vector"
)

type opcode uint8

const (
	opConstant opcode = iota
	opVariable
	opSum
	opShift
	opScale
	opAdd
	opSubtract
	opMultiply
	opDivide
	opMin
	opMax
	opChoose
	opSqrt
	opExp
	opLog
	opAbs
	opFloor
	opCeil
	opLess
	opLessOrEqual
	opGreater
	opGreaterOrEqual
	opEqual
	opUnequal
	opPower // this and the following are slow
	opLog10
	opSin
	opCos
	opTan
	opAsin
	opAcos
	opAtan
	opTanh
)

// Only -0 leaves every number as it is when added to it.
var negativeZero = math.Copysign(0, -1)

var functions = map[string]opcode{
	"sqrt": opSqrt, "exp": opExp, "log": opLog, "log10": opLog10, "abs": opAbs,
	"sin": opSin, "cos": opCos, "tan": opTan, "asin": opAsin, "acos": opAcos, "atan": opAtan,
	"tanh": opTanh, "floor": opFloor, "ceil": opCeil, "min": opMin, "max": opMax,
}

var comparisons = map[string]opcode{
	"<": opLess, "<=": opLessOrEqual, ">": opGreater, ">=": opGreaterOrEqual, "==": opEqual, "!=": opUnequal,
}

var elementwise = [...]func(float64) float64{
	opAbs: math.Abs, opFloor: math.Floor, opCeil: math.Ceil, opLog10: log10,
	opSin: math.Sin, opCos: math.Cos, opTan: math.Tan,
	opAsin: math.Asin, opAcos: math.Acos, opAtan: math.Atan, opTanh: math.Tanh,
}

// outcomes holds each comparison's result for less, equal and greater.
var outcomes = [...][3]float64{
	opLess: {1, 0, 0}, opLessOrEqual: {1, 1, 0}, opGreater: {0, 0, 1},
	opGreaterOrEqual: {0, 1, 1}, opEqual: {0, 1, 0}, opUnequal: {1, 0, 1},
}

func (op opcode) compares() bool { return op >= opLess && op <= opUnequal }

// cost is a rough time for one row, in units of one addition.
func (n *node) cost() int {
	switch {
	case n.op == opPower:
		return 100
	case n.op > opPower:
		return 30
	case n.op >= opMin || n.op == opVariable:
		return 4
	default:
		return 1 + len(n.terms)
	}
}

// run carries out any operation that does not read the variables.
func (n *node) run(out, a, b, c []float64) {
	switch n.op {
	case opConstant:
		for i := range out {
			out[i] = n.number
		}
	case opShift:
		vector.Affine(out, a, 1, n.number)
	case opScale:
		vector.Affine(out, a, n.number, negativeZero)
	case opAdd:
		vector.Add(out, a, b)
	case opSubtract:
		vector.Sub(out, a, b)
	case opMultiply:
		vector.Mul(out, a, b)
	case opDivide:
		vector.Div(out, a, b)
	case opSqrt:
		vector.Sqrt(out, a)
	case opExp:
		vector.Exp(out, a)
	case opLog:
		vector.Log(out, a)
	case opMin:
		for i := range out {
			out[i] = min(a[i], b[i])
		}
	case opMax:
		for i := range out {
			out[i] = max(a[i], b[i])
		}
	case opChoose:
		choose(out, a, b, c)
	case opPower:
		power(out, a, b)
	case opLess, opLessOrEqual, opGreater, opGreaterOrEqual, opEqual, opUnequal:
		compare(out, a, b, outcomes[n.op])
	default:
		f := elementwise[n.op]
		for i, x := range a {
			out[i] = f(x)
		}
	}
}

// log10 is exact at powers of ten, where math.Log10 may fall just short and
// mislead floor.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(y-whole) < 1e-12 && x == math.Pow10(int(whole)) {
		return whole
	}
	return y
}

func choose(out, condition, then, otherwise []float64) {
	for i, c := range condition {
		switch {
		case c == 0:
			out[i] = otherwise[i]
		case math.IsNaN(c):
			out[i] = c
		default:
			out[i] = then[i]
		}
	}
}

func power(out, base, exponent []float64) {
	for i, x := range base {
		if y := exponent[i]; math.IsNaN(x) || math.IsNaN(y) {
			out[i] = math.NaN()
		} else {
			out[i] = math.Pow(x, y)
		}
	}
}

func compare(out, a, b []float64, outcome [3]float64) {
	for i, x := range a {
		switch y := b[i]; {
		case x < y:
			out[i] = outcome[0]
		case x > y:
			out[i] = outcome[2]
		case x == y:
			out[i] = outcome[1]
		default:
			out[i] = math.NaN()
		}
	}
}

func gather(out, x []float64, stride int) {
	for i := range out {
		out[i] = x[i*stride]
	}
}

// addTerms adds from left to right, as written. Four rows at a time hide the
// wait for each addition, and the conversions forbid fused rounding.
func addTerms(out, start, x []float64, stride, columns int, terms []term) {
	i := 0
	for ; i+4 <= len(out); i += 4 {
		x0, x1 := x[i*stride:][:columns], x[(i+1)*stride:][:columns]
		x2, x3 := x[(i+2)*stride:][:columns], x[(i+3)*stride:][:columns]
		s0, s1, s2, s3 := start[i], start[i+1], start[i+2], start[i+3]
		for _, t := range terms {
			s0 += float64(t.factor * x0[t.column])
			s1 += float64(t.factor * x1[t.column])
			s2 += float64(t.factor * x2[t.column])
			s3 += float64(t.factor * x3[t.column])
		}
		out[i], out[i+1], out[i+2], out[i+3] = s0, s1, s2, s3
	}
	for ; i < len(out); i++ {
		sum := start[i]
		for _, t := range terms {
			sum += float64(t.factor * x[i*stride+t.column])
		}
		out[i] = sum
	}
}
