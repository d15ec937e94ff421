package formula_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/study/internal/formula"
)

var xy = []string{"x", "y"}

// both evaluates source at run time, and again by folding constants.
func both(t *testing.T, source string, x, y float64) []float64 {
	t.Helper()
	g := make([]float64, 2)
	live, err := formula.Compile(source, xy, nil)
	require.NoError(t, err, source)
	require.NoError(t, live.Evaluate(t.Context(), mat.NewDense(1, 2, []float64{x, y}), g[:1]))
	folded, err := formula.Compile(source, []string{"z"}, map[string]float64{"x": x, "y": y})
	require.NoError(t, err, source)
	require.NoError(t, folded.Evaluate(t.Context(), mat.NewDense(1, 1, nil), g[1:]))
	return g
}

func TestValues(t *testing.T) {
	for source, want := range map[string]float64{
		"x": 2, "-x^2": -4, "x^y^2": 512, "x^-y": 0.125, "x^-2": 0.25, "(-x)^5": -32, "x^0": 1, "x^20": 1 << 20,
		"x - y - 1": -2, "1 - 2*x + y*.5e1": 12, "12/x/y": 2, "1/2 + x": 2.5, "x - -y": 5,
		"(x < y) + 2*(x <= 2) + 4*(x > y) + 8*(y >= 3) + 16*(x == y) + 32*(x != y)": 43,
		"x > y ? 1 : x > 1 ? 5 : 7": 5, "x < y ? x : sqrt(-y)": 2, "min(y, 4, x) + max(x) + max(1, y)": 7,
		"sqrt(x)": math.Sqrt2, "exp(x)": math.E * math.E, "log(x)": math.Ln2, "floor(log10(x*5e14))": 15,
		"abs(x - y)": 1, "sin(pi/x)": 1, "cos(pi/y)": 0.5, "tan(pi/x/x)": 1, "asin(1/x)": math.Pi / 6,
		"acos(1/x)": math.Pi / 3, "atan(y - x)": math.Pi / 4, "tanh(log(x))": 0.6, "ceil(y/x)": 2,
		"# c\r\nλ₁ = x + # c\r\n y\r\n\r\nb = (λ₁\n * 2)\nb - λ₁ # c\n\n": 5,
	} {
		assert.InDeltaSlice(t, []float64{want, want}, both(t, source, 2, 3), 1e-12, source)
	}
}

func TestNaNNeverBecomesANumber(t *testing.T) {
	for _, source := range []string{"x < y", "y >= x", "x == x", "x != y", "x ? 1 : 2", "x > 0 ? y : y", "x^0", "1^x", "y^x",
		"min(x, y)", "max(y, x)", "min(-1/0, x)", "max(x, 1/0)", "0*x", "x - x", "exp(x)", "log(x)", "log10(x)", "tanh(x)"} {
		for _, g := range both(t, source, math.NaN(), 1) {
			assert.True(t, math.IsNaN(g), source)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][2]string{
		{" # c\n", "empty"},
		{"größe = 1\ngröße + gröse", `line 2, column 9: unknown name "gröse"; did you mean "größe"?`},
		{"x ** 2", "column 3: \"**\" is not an operator; write a power with ^"},
		{"0 < x < 1", "column 7: comparisons cannot be chained"},
		{"x = 1\nx", "already a variable"},
		{"a = 1\na = 2\na", "already a definition"},
		{"a = a\na", "unknown name"},
		{"pi = 3\nx", "reserved"},
		{"g = x - y\n", "not an assignment"},
		{"x\n- y", "only the last line"},
		{"g = x\n- y", "starts with a sign"},
		{"sqrt(x, y)", "takes 1 argument, not 2"},
		{"min()", "needs an argument"},
		{"sqrt", "is a function"},
		{"x(2)", "not a function"},
		{"ln(x)", "logarithm is log"},
		{"sqr(x)", `did you mean "sqrt"?`},
		{"2x", "operator is missing"},
		{"x²", "power with ^"},
		{"2,5", "decimals"},
		{"1.2.3", "not a number"},
		{"1e999", "too large"},
		{"2*(x", "column 3: this bracket is never closed"},
		{"x +", "not the end of the formula"},
		{"x ? 1", `":"`},
		{strings.Repeat("(", 1e5), "nested"},
		{strings.Repeat("-", 1e5), "nested"},
		{strings.Repeat("x+", 1e6), "shorten"},
	} {
		_, err := formula.Compile(c[0], xy, nil)
		assert.ErrorIs(t, err, pfail.ErrInvalid, c[1])
		assert.ErrorContains(t, err, c[1])
	}
	_, err := formula.Compile("x", xy, map[string]float64{"x": 1})
	assert.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestUsesAndWarnings(t *testing.T) {
	p, err := formula.Compile("a = y\nx < 1", xy, map[string]float64{"c": 1})
	require.NoError(t, err)
	assert.Equal(t, []bool{true, false, false}, []bool{p.Uses(0), p.Uses(1), p.Uses(2)})
	assert.Regexp(t, `definition "a".*comparison`, p.Warnings())
	assert.Equal(t, []string{"c"}, p.UnusedConstants())
}

func normals(rows, columns int) *mat.Dense {
	source, data := rand.New(rand.NewPCG(1, 2)), make([]float64, rows*columns)
	for i := range data {
		data[i] = source.NormFloat64()
	}
	return mat.NewDense(rows, columns, data)
}

// expression is a formula's text beside its plain meaning.
type expression struct {
	text string
	at   func(row []float64) float64
}

func drawExpression(t *rapid.T, leaves []expression, depth int) expression {
	if depth == 0 || rapid.IntRange(0, 5).Draw(t, "stop") == 5 {
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	a, b, c := drawExpression(t, leaves, depth-1), drawExpression(t, leaves, depth-1), drawExpression(t, leaves, depth-1)
	form := rapid.SampledFrom([]struct {
		text string
		at   func(a, b, c float64) float64
	}{
		{"(%s - %s + %s)", func(a, b, c float64) float64 { return a - b + c }},
		{"(%s*%s - %s)", func(a, b, c float64) float64 { return float64(a*b) - c }},
		{"(-%s - %s*%s)", func(a, b, c float64) float64 { return -a - float64(b*c) }},
		{"(%s^2 + %s/%s)", func(a, b, c float64) float64 { return float64(a*a) + b/c }},
		{"min(%s, %s, %s)", func(a, b, c float64) float64 { return min(a, b, c) }},
	}).Draw(t, "form")
	return expression{fmt.Sprintf(form.text, a.text, b.text, c.text), func(r []float64) float64 { return form.at(a.at(r), b.at(r), c.at(r)) }}
}

func TestAgreesExactlyWithPlainArithmetic(t *testing.T) {
	x := normals(261, 3).Slice(0, 261, 1, 3).(*mat.Dense)
	property.Check(t, func(r *rapid.T) {
		leaves := []expression{
			{"x", func(r []float64) float64 { return r[0] }},
			{"y", func(r []float64) float64 { return r[1] }},
			{"0.3", func([]float64) float64 { return 0.3 }},
		}
		a := drawExpression(r, leaves, 2)
		e := drawExpression(r, append(leaves, expression{"a", a.at}), 3)
		p, err := formula.Compile("a = "+a.text+"\n"+e.text, xy, nil)
		require.NoError(r, err)
		g := make([]float64, 261)
		require.NoError(r, p.Evaluate(t.Context(), x, g))
		for i, got := range g {
			if want := e.at(x.RawRowView(i)); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
				r.Fatalf("%s, row %d: %v, not %v", e.text, i, got, want)
			}
		}
	})
}

func TestAnyTextCompilesOrIsInvalid(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		if _, err := formula.Compile(rapid.StringMatching(`(min|[-xa1e.+*^()?:,<=\n #é]){0,12}`).Draw(t, "source"), xy, nil); err != nil {
			require.ErrorIs(t, err, pfail.ErrInvalid)
		}
	})
}

func sumOf(t testing.TB, term string, variables int) *formula.Program {
	t.Helper()
	var names, terms []string
	for i := range variables {
		names, terms = append(names, fmt.Sprint("x", i)), append(terms, fmt.Sprintf(term, fmt.Sprint("x", i)))
	}
	p, err := formula.Compile("3 - ("+strings.Join(terms, " + ")+")/sqrt(2)", names, nil)
	require.NoError(t, err)
	return p
}

func TestEvaluate(t *testing.T) {
	p, x := sumOf(t, "exp(%s)", 100), normals(3001, 100)
	one, three := make([]float64, 3001), make([]float64, 3001)
	require.NoError(t, p.Evaluate(pfail.WithWorkers(t.Context(), 1), x, one))
	require.NoError(t, p.Evaluate(pfail.WithWorkers(t.Context(), 3), x, three))
	assert.Equal(t, one, three)
	assert.ErrorIs(t, p.Evaluate(t.Context(), x, one[1:]), pfail.ErrInvalid)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, p.Evaluate(ctx, x, one), context.Canceled)
}

func BenchmarkHundredRows(b *testing.B) {
	for _, variables := range []int{2, 1000} {
		for _, term := range []string{"%s", "%s^2"} {
			b.Run(fmt.Sprintf("%d of "+term, variables, "x"), func(b *testing.B) {
				p, x, g := sumOf(b, term, variables), normals(100, variables), make([]float64, 100)
				ctx := pfail.WithWorkers(b.Context(), 1)
				b.ReportAllocs()
				for b.Loop() {
					if err := p.Evaluate(ctx, x, g); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
