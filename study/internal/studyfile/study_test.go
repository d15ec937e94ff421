package studyfile_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	dist "github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/mcmc"
	"github.com/pfail/pfail/study/internal/studyfile"
)

func write(t testing.TB, source string) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "d.csv"), []byte("x\n1\n2\n3\n"), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "s.toml"), []byte(source), 0o600))
	return filepath.Join(dir, "s.toml")
}

// variable is a study whose given keys, parted by semicolons, start on line 5.
func variable(keys string) string {
	return "[limit_state]\nformula = 'x'\n[[variable]]\nname = 'x'\n" + strings.ReplaceAll(keys, ";", "\n") + "\n"
}

const normal = "distribution='normal';mean=1;sd=2"

func TestFormatOne(t *testing.T) {
	s, err := studyfile.Load("../../../testdata/study/1/format1.toml")
	require.NoError(t, err)
	assert.Equal(t, "Plate buckling", s.Title)
	assert.Empty(t, s.Warnings)
	assert.Equal(t, studyfile.Analysis{Method: "auto", Seed: 7, Samples: 10000, P0: 0.1, Kernel: mcmc.Stretch,
		Candidates: 1000, TargetCoV: 0.05, MaxCalls: 100000, Learning: "u"}, s.Analysis)
	assert.Equal(t, []string{"samples", "p0", "kernel", "candidates", "target_cov", "max_calls", "learning"}, s.Analysis.Given())
	fy := s.Variables[0].Data
	assert.Equal(t, []float64{44.2, 39.8, 47.5, 41.1, 52.3}, fy.Data.Values)
	assert.Equal(t, []float64{34, 12}, []float64{fy.Settings.Shift, *fy.Settings.Min})
	assert.Nil(t, fy.Settings.Max)
	assert.Len(t, fy.Settings.Families, 2)
	assert.Equal(t, dist.Normal{Mean: 0.5, SD: 0.022}, s.Variables[1].Known)

	g := []float64{0}
	require.NoError(t, s.Formula.Evaluate(t.Context(), mat.NewDense(1, 2, []float64{290, 1.2}), g))
	assert.InDelta(t, 2.1/2-0.9/4-0.5, g[0], 1e-14)

	cause := errors.New("is of no use")
	assert.EqualError(t, s.KeyError("analysis", "p0", cause), "../../../testdata/study/1/format1.toml, line 32: [analysis]: p0: is of no use")
	assert.ErrorIs(t, s.KeyError("absent", "key", cause), cause)
	assert.ErrorContains(t, s.VariableError(0, "data", cause), `line 10: variable "fy": data`)
}

func TestOwnParameters(t *testing.T) {
	for keys, want := range map[string]dist.Distribution{
		"'normal';mean=-1;cov=0.5":             dist.Normal{Mean: -1, SD: 0.5},
		"'lognormal';meanlog=1;sdlog=2":        dist.Lognormal{MeanLog: 1, SDLog: 2},
		"'gamma';shape=1;scale=2":              dist.Gamma{Shape: 1, Scale: 2},
		"'weibull';shape=1;scale=2":            dist.Weibull{Shape: 1, Scale: 2},
		"'inverse_gaussian';mean=1;shape=2":    dist.InverseGaussian{Mean: 1, Shape: 2},
		"'logistic';location=1;scale=2":        dist.Logistic{Location: 1, Scale: 2},
		"'gumbel_max';location=1;scale=2":      dist.GumbelMax{Location: 1, Scale: 2},
		"'gumbel_min';location=1;scale=2":      dist.GumbelMin{Location: 1, Scale: 2},
		"'maxwell';location=1;scale=2":         dist.Maxwell{Location: 1, Scale: 2},
		"'levy';location=1;scale=2":            dist.Levy{Location: 1, Scale: 2},
		"'gev';location=1;scale=2;shape=-3":    dist.GEV{Location: 1, Scale: 2, Shape: -3},
		"'student_t';location=1;scale=2;dof=3": dist.StudentT{Location: 1, Scale: 2, DoF: 3},
		"'triangular';min=1;mode=2;max=3":      dist.Triangular{Min: 1, Mode: 2, Max: 3},
		"'uniform';min=1;max=0x10":             dist.Uniform{Min: 1, Max: 16},
		"'exponential';rate=2;shift=-1_0":      dist.Shifted{Base: dist.Exponential{Rate: 2}, By: -10},
		"'beta';alpha=1;beta=2":                dist.Beta{Alpha: 1, Beta: 2, Max: 1},
		"'beta';alpha=1;beta=2;min=3;max=4.5":  dist.Beta{Alpha: 1, Beta: 2, Min: 3, Max: 4.5},
	} {
		s, err := studyfile.Load(write(t, variable("distribution="+keys)))
		require.NoError(t, err, keys)
		assert.Equal(t, want, s.Variables[0].Known)
		assert.Equal(t, studyfile.Analysis{Seed: 1}, s.Analysis)
	}
}

func TestMoments(t *testing.T) {
	for _, keys := range []string{"'normal'", "'lognormal'", "'gamma'", "'weibull'", "'inverse_gaussian'", "'logistic'",
		"'gumbel_max'", "'gumbel_min'", "'maxwell'", "'uniform'", "'exponential'", "'generalized_pareto'", "'beta';min=-1;max=20"} {
		for _, spread := range []string{"sd=3", "cov=1"} {
			s, err := studyfile.Load(write(t, variable("mean=3;"+spread+";distribution="+keys)))
			require.NoError(t, err, keys)
			mean, sd := s.Variables[0].Known.Moments()
			assert.InDeltaSlice(t, []float64{3, 3}, []float64{mean, sd}, 1e-9, keys)
		}
	}
}

func TestBoundsArePhysicalValues(t *testing.T) {
	s, err := studyfile.Load(write(t, variable("distribution='exponential';rate=1;shift=10;min=12")))
	require.NoError(t, err)
	assert.InDelta(t, math.Exp(-1), s.Variables[0].Known.Survival(13), 1e-12)
}

func TestNamedFamiliesAndSeeds(t *testing.T) {
	s, err := studyfile.Load(write(t, "\ufeffanalysis.seed = 0\n"+variable("data='d.csv';families='paper'")))
	require.NoError(t, err)
	assert.Len(t, s.Variables[0].Data.Settings.Families, len(inference.PaperFamilies()))
	assert.Zero(t, s.Analysis.Seed)
	s, err = studyfile.Load(write(t, "analysis = {seed = 9007199254740993}\n"+variable(normal)))
	require.NoError(t, err)
	assert.Equal(t, uint64(9007199254740993), s.Analysis.Seed)
}

func TestWarnings(t *testing.T) {
	s, err := studyfile.Load(write(t, variable(normal+";shift=4;[[variable]];name='y';"+normal+";[constants];c=1")))
	require.NoError(t, err)
	assert.Equal(t, []string{
		`variable "x": mean is that of value - shift, so the variable's own mean is 5`,
		`the formula does not use the variable "y"`,
		`the formula does not use the constant "c"`,
	}, s.Warnings)
}

func TestErrors(t *testing.T) {
	withFormula := func(text string) string { return strings.Replace(variable(normal), "'x'", text, 1) }
	for _, c := range [][2]string{
		{"", "has no variables"},
		{"format = 2\nnovel = 1", "line 1: format: the study has format 2"},
		{"title = Plate", `line 1: "title = Plate" is not valid TOML`},
		{"title = 'a", "line 1"},
		{"[variable]\nname = 'x'", "double brackets"},
		{"seed = 1", "move it under [analysis]"},
		{"[analysis]\nsapmles = 5", `line 2: [analysis]: sapmles: unknown key; did you mean "samples"?`},
		{"[analysis]\nsamples = 0", "1 or more, not 0"},
		{"[analysis]\nsamples = 010", "not valid TOML"},
		{"[analysis]\nsamples = 1.5", "whole number"},
		{"[analysis]\nseed = -1", "0 or more, not -1"},
		{"[analysis]\np0 = 0", "above 0"},
		{"[analysis]\nkernel = 'strech'", `did you mean "stretch"?`},
		{"[analysis]\n[analysis]", "line 2: analysis: is already given on line 1"},
		{"[constants]\npi = 3", "reserved"},
		{"[constants]\na = 1__0", "line 2"},
		{"[constants]\na = 1.", "line 2"},
		{"[constants]\na = -nan", "finite number"},
		{"[constants]\na = 1979-05-27", "not 1979-05-27"},
		{"[[variable]]\nname = 'a b'", "cannot be used in a formula"},
		{"[[variable]]\nmean = 1", "line 1: [[variable]]: name: is missing"},
		{"[[variable]]\nname = 'x'\ndata = 'd.csv'", "[limit_state]: formula: is missing"},
		{variable(""), "needs either data"},
		{variable(normal + ";sd=3"), "line 8: sd: is already given on line 7"},
		{variable(normal + ";cov=3"), "cov: cannot be given with sd"},
		{variable(normal + ";shape=3"), "shape: is not a parameter of normal"},
		{variable(normal + ";column='a'"), "only to a variable known from data"},
		{variable(normal + ";data='d.csv'"), "cannot be given with data"},
		{variable(normal + ";min=2;max=1"), "max: must be above min (2), not 1"},
		{variable(normal + ";min=1e9"), "min: must leave some probability"},
		{variable(normal + ";[constants];x=1"), "also in [constants]"},
		{variable(normal + ";[[variable]];name='x'"), `line 9: variable "x": name: is already used on line 4`},
		{variable("distribution='normal';mean=1;sd=-2"), `line 7: variable "x": sd: must be positive`},
		{variable("distribution='normal';mean='1';sd=2"), `mean: must be a number without quotes, not the text "1"`},
		{variable("distribution='normal';mean=inf;sd=2"), "finite"},
		{variable("distribution='normal';mean=0;cov=2"), "give sd instead"},
		{variable("distribution='normal';mean=0"), "sd: is missing"},
		{variable("distribution='lognormal';mean=1;sdlog=2"), "sdlog: cannot be given with mean"},
		{variable("distribution='uniform';mean=1;sd=2;min=0"), "min: cannot be given with mean"},
		{variable("distribution='uniform';min=1;max=2;shift=1"), "shift: does not apply"},
		{variable("distribution='exponential';mean=1;cov=2"), "cov: gives sd = 2"},
		{variable("distribution='levy';mean=1;sd=2"), "no finite moments"},
		{variable("distribution='weibul'"), `did you mean "weibull"?`},
		{variable("data='none.csv'"), "none.csv: cannot be read"},
		{variable("data='d.csv';mean=1"), "only to a known distribution"},
		{variable("data='d.csv';max=2.5"), "d.csv, line 4"},
		{variable("data='d.csv';families=[]"), "is empty"},
		{variable("data='d.csv';families=['gama']"), `did you mean "gamma"?`},
		{variable("data='d.csv';families=['gamma','gamma']"), "twice"},
		{withFormula("'x - load'"), `line 2, column 16: [limit_state]: formula: unknown name "load"`},
		{withFormula("'''\na = x\na ** 2'''"), "line 4, column 3"},
		{withFormula("\"\"\"\r\na = x\r\na ** 2\"\"\""), "line 4, column 3"},
		{withFormula(`"a = x\na ** 2"`), "line 2: [limit_state]: formula: in its line 2, column 3"},
		{withFormula(`""`), "empty"},
	} {
		_, err := studyfile.Load(write(t, c[0]))
		assert.ErrorIs(t, err, pfail.ErrInvalid, c[0])
		assert.ErrorContains(t, err, "s.toml", c[0])
		assert.ErrorContains(t, err, c[1], c[0])
	}
}

func TestDamagedStudiesLoadOrAreInvalid(t *testing.T) {
	source, path := "title = \"a\"\n"+variable(normal+";[[variable]];name='y';data='d.csv';families=['gamma'];[analysis];p0=0.1"), write(t, "")
	property.Check(t, func(t *rapid.T) {
		at := rapid.IntRange(0, len(source)).Draw(t, "at")
		end := min(len(source), at+rapid.IntRange(0, 40).Draw(t, "cut"))
		noise := rapid.StringMatching(`[\[\]{}="'.,\n\\ax1]{0,3}`).Draw(t, "noise")
		require.NoError(t, os.WriteFile(path, []byte(source[:at]+noise+source[end:]), 0o600))
		if _, err := studyfile.Load(path); err != nil {
			require.ErrorIs(t, err, pfail.ErrInvalid)
		}
	})
}

func BenchmarkLoadThousandVariables(b *testing.B) {
	var variables, sum strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&variables, "[[variable]]\nname = 'x%d'\ndistribution = 'normal'\nmean = 0\nsd = 1\n", i)
		fmt.Fprintf(&sum, " - x%d", i)
	}
	path := write(b, variables.String()+"[limit_state]\nformula = '100"+sum.String()+"'")
	b.ReportAllocs()
	for b.Loop() {
		_, err := studyfile.Load(path)
		require.NoError(b, err)
	}
}
