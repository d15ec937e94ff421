package report

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/special"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/datafile"
	"github.com/pfail/pfail/study/internal/format"
	"github.com/pfail/pfail/study/internal/output"
	"github.com/pfail/pfail/study/internal/studyfile"
)

const markup = `</title></svg></pre><script>document.title=1</script><img src="x.png">&`

func run(t *testing.T, path string) (*studyfile.Study, analysis.Outcome) {
	t.Helper()
	s, err := studyfile.Load(path)
	require.NoError(t, err)
	a, err := analysis.New(s, "")
	require.NoError(t, err)
	o, err := a.Run(t.Context(), 1)
	require.NoError(t, err)
	return s, o
}

func plate(t *testing.T) (*studyfile.Study, analysis.Outcome) {
	return run(t, "../../../examples/plate/plate.toml")
}

func normals(t *testing.T, variables int, formula, settings string) (*studyfile.Study, analysis.Outcome) {
	var text strings.Builder
	for i := range variables {
		fmt.Fprintf(&text, "[[variable]]\nname = 'x%d'\ndistribution = 'normal'\nmean = 0\nsd = 1\n", i)
	}
	fmt.Fprintf(&text, "[limit_state]\nformula = '%s'\n[analysis]\n%s\n", formula, settings)
	path := filepath.Join(t.TempDir(), "study.toml")
	require.NoError(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return run(t, path)
}

func render(s *studyfile.Study, o analysis.Outcome) string {
	var page strings.Builder
	_ = Run(&page, s, o, Provenance{"v1.2.3", "pfail run study.toml"}) // a Builder cannot fail
	return page.String()
}

func censoredFit(t *testing.T) analysis.Fit {
	fit := analysis.Fit{Name: "strength", Path: "synthetic.csv"}
	for i := range 30 {
		x, kind := 100+10*special.NormalQuantile((float64(i)+0.5)/30), inference.Exact
		if i%4 == 3 {
			x, kind = x-3, inference.RightCensored
		} else if i < 2 {
			x, kind = 86, inference.LeftCensored
		}
		fit.Column.Values, fit.Column.Censoring = append(fit.Column.Values, x), append(fit.Column.Censoring, kind)
	}
	var err error
	fit.Ranking, err = inference.Rank(t.Context(), inference.Data{Values: fit.Column.Values, Censoring: fit.Column.Censoring}, inference.Settings{})
	require.NoError(t, err)
	return fit
}

type example struct {
	name, page, verdict string
	charts              int
}

func examples(t *testing.T) []example {
	s, o := plate(t)
	imprecise := render(s, o)
	text := markup + strings.Repeat("W", 200)
	s.Title, s.Path, s.Source, s.Variables[0].Name = text, text, text, text
	o.Warnings, o.Notes = []string{text}, []string{text}
	o.Details = []analysis.Detail{{Tables: []format.Table{{Title: markup, Rows: [][]string{{"component", "fails in"}, {markup, "1%"}, {text, "1%"}}}}}}
	o.Fits[0].Name, o.Fits[0].Path, o.Fits[0].Column.Name = text, text, text
	var fit strings.Builder
	require.NoError(t, Fit(&fit, censoredFit(t), Provenance{markup, markup}))
	nan := math.NaN()
	bare := analysis.Outcome{Estimate: pfail.Estimate{Probability: 1e-3, CoV: nan, Interval: pfail.Interval{Low: nan, High: nan}, Status: pfail.OK}}
	return []example{
		{"imprecise", imprecise, "Failure probability", 9},
		{"markup", render(s, o), "Failure probability, with warnings", 9},
		{"censored", fit.String(), "Most probable family", 1},
		{"bare", render(s, bare), "Failure probability", 0},
		{"met", render(normals(t, 1, "3 - x0", "method = 'subset'\ntarget_beta = 2")), "Target met", 3},
		{"missed", render(normals(t, 2, "4 - x0 - x1", "target_beta = 4")), "Target missed", 3},
		{"safe", render(normals(t, 1, "1 + 0*x0", "method = 'subset'\ntarget_beta = 2")), "NO FAILURE FOUND", 0},
		{"short", render(normals(t, 1, "6 - x0", "method = 'subset'\nmax_calls = 3000")), "NOT CONVERGED", 1},
	}
}

func TestPagesAreWellFormedAndEscaped(t *testing.T) {
	for _, e := range examples(t) {
		assert.Contains(t, e.page, "<h2>"+e.verdict, e.name)
		assert.Equal(t, e.charts, strings.Count(e.page, "<figure>"), e.name)
		assert.NotRegexp(t, `NaN|\bInf\b|%!`, e.page, e.name)
		for decoder := xml.NewDecoder(strings.NewReader(e.page)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			require.NoError(t, err, e.name)
			if start, ok := token.(xml.StartElement); ok {
				assert.NotContains(t, []string{"script", "img", "link", "a"}, start.Name.Local, e.name)
			}
		}
	}
}

func TestRunTellsEverythingInOrder(t *testing.T) {
	s, o := plate(t)
	rest := render(s, o)
	for _, want := range []string{
		format.Probability(o.Imprecise.Quantile(0.5)), "Probability plot of fy", "Candidates for fy", "Distribution of pf", "Levels of the exploration",
		"Failure samples", output.Advice(o), "v1.2.3", o.Fits[0].Column.SHA256, escape(s.Source),
	} {
		var found bool
		_, rest, found = strings.Cut(rest, want)
		require.True(t, found, want)
	}
}

func TestNoAnswerShowsNoHeadlineNumber(t *testing.T) {
	s, o := normals(t, 1, "3 - x0", "method = 'subset'")
	o.Status = pfail.NotConverged
	page := render(s, o)
	assert.Contains(t, page, "<h2>NOT CONVERGED")
	assert.NotContains(t, page, "<dd>")
	assert.NotContains(t, page, "Distribution of pf")
}

func TestLargeStudiesGiveSmallPages(t *testing.T) {
	s, o := plate(t)
	for len(o.Fits) < 1000 {
		o.Fits = append(o.Fits, o.Fits[0])
	}
	o.Fits[0].Share, o.Fits[0].Column.Values = 1, make([]float64, 1e6)
	for i := range o.Fits[0].Column.Values {
		o.Fits[0].Column.Values[i] = 35 + float64(i)/1e5
	}
	assert.Less(t, len(render(s, o)), 1<<20)
}

func TestObserve(t *testing.T) {
	const exact, right, left = inference.Exact, inference.RightCensored, inference.LeftCensored
	for name, c := range map[string]struct {
		censoring []inference.Censoring
		want      []float64
	}{
		"exact": {nil, []float64{0.25, 0.5, 0.75, 1}},
		"right": {[]inference.Censoring{exact, right, exact, right}, []float64{0.25, 0.25, 0.625, 0.625}},
		"left":  {[]inference.Censoring{left, exact, left, exact}, []float64{0.375, 0.75, 0.75, 1}},
		// The likelihood is p²(1-p)².
		"both": {[]inference.Censoring{exact, left, right, exact}, []float64{0.5, 0.5, 0.5, 1}},
	} {
		for i, o := range observe(datafile.Column{Values: []float64{1, 2, 3, 4}, Censoring: c.censoring}) {
			assert.InDelta(t, c.want[i], o.upTo, 1e-6, name)
		}
	}
}

func TestCensoredValuesAreNotDrawnAsExact(t *testing.T) {
	fit := censoredFit(t)
	data := observe(fit.Column)
	assert.Len(t, points(data, 0).X, 21)
	assert.Len(t, points(data, 1).X, 7)
	assert.Equal(t, []float64{86, 86}, points(data, -1).X)
}

func readCSV(t *testing.T, text string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	require.NoError(t, err)
	return rows
}

func TestCandidates(t *testing.T) {
	_, o := plate(t)
	o.Fits[0].Name = "=fy"
	var text strings.Builder
	require.NoError(t, Candidates(&text, o))
	rows := readCSV(t, text.String())
	require.Len(t, rows, len(o.Imprecise.Candidates)+1)
	assert.Equal(t, "'=fy.family", rows[0][7])
	for j, row := range rows[1:] {
		pf, err := strconv.ParseFloat(row[2], 64)
		require.NoError(t, err)
		assert.Equal(t, o.Imprecise.Candidates[j].Probability, pf)
		assert.Equal(t, o.Fits[0].Origins[j].Family, row[7])
	}
	assert.ErrorIs(t, Candidates(&text, analysis.Outcome{}), pfail.ErrInvalid)
}

func TestFailures(t *testing.T) {
	_, o := normals(t, 1, "3 + x0", "")
	var text, empty strings.Builder
	require.NoError(t, Failures(&text, []string{" -a;@b"}, o))
	rows := readCSV(t, text.String())
	assert.Equal(t, []string{" '-a;'@b"}, rows[0])
	require.Greater(t, len(rows), 10)
	for _, row := range rows[1:] {
		x, err := strconv.ParseFloat(row[0], 64)
		require.NoError(t, err)
		assert.LessOrEqual(t, x, -3.0)
	}
	assert.Error(t, Failures(&text, []string{"a", "b"}, o))
	require.NoError(t, Failures(&empty, []string{"a"}, analysis.Outcome{}))
	assert.Equal(t, "a\n", empty.String())
}

func TestPositionsUseCountsAndClasses(t *testing.T) {
	data := observe(datafile.Column{Values: []float64{1, 2, 4, 5}, Upper: []float64{1, 3, 4, 5}, Counts: []int{2, 5, 0, 3}})
	require.Len(t, data, 3)
	for i, want := range [][2]float64{{1, 0.1}, {3, 0.7}, {5, 0.85}} {
		require.InDeltaSlice(t, want[:], []float64{data[i].value, data[i].position(countTests(data))}, 1e-12)
	}
}
