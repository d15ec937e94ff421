package study_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study"
)

// The rows are synthetic.
const pairedRows = "c,t,gap\n9.1,33.0,1\n14.2,27.9,4\n11.5,29.1,NA\n7.3,33.6,2\n12.8,30.2,8\n10.2,30.1,5\n15.1,27.0,7\n8.4,31.4,3\n11.0,31.5,6\n13.3,28.2,9\n"

const pairedStudy = `
[[variable]]
name = "c"
data = "rows.csv"
column = "c"
families = ["normal"]
[[variable]]
name = "t"
data = "rows.csv"
column = "t"
families = ["normal"]
[[variable]]
name = "k"
distribution = "normal"
mean = 37
sd = 0.1
[limit_state]
formula = "c + t - k"
[[correlation]]
between = ["t", "c"]
from_data = true
`

func loadPaired(t *testing.T, text string) (*study.Study, error) {
	path := write(t, text)
	for _, name := range []string{"rows.csv", "copy.csv"} {
		require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(pairedRows), 0o600))
	}
	return study.Load(path)
}

func TestPairedColumnsInAFileAndInGo(t *testing.T) {
	loaded, err := loadPaired(t, pairedStudy)
	require.NoError(t, err)
	r, err := study.Run(t.Context(), loaded, study.Settings{})
	require.NoError(t, err)
	assert.Empty(t, r.Warnings)
	assert.Less(t, r.Probability, 0.02) // as independent variables they give over 0.1

	var text, page, table bytes.Buffer
	require.NoError(t, r.WriteText(&text))
	require.NoError(t, r.WriteHTML(&page))
	require.NoError(t, r.WriteCandidatesCSV(&table))
	assert.Contains(t, text.String(), "The correlation of t and c, learned from their rows, is -0.9")
	assert.Contains(t, page.String(), "The correlation of t and c")
	assert.Regexp(t, `,t\.c\.correlation\n1,.*,-0\.\d+\n`, table.String())
	var saved struct {
		Imprecise struct {
			Correlations []struct{ Quantiles map[string]float64 }
			Candidates   []struct{ Correlations []float64 }
		}
	}
	document, err := json.Marshal(r)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(document, &saved))
	assert.InDelta(t, -0.93, saved.Imprecise.Correlations[0].Quantiles["0.5"], 0.03)
	assert.Negative(t, saved.Imprecise.Candidates[0].Correlations[0])

	definition := study.Definition{Variables: loaded.Variables(), Formula: "c + t - k", Pairs: [][2]int{{1, 0}}}
	built, err := study.New(definition)
	require.NoError(t, err)
	same, err := study.Run(t.Context(), built, study.Settings{})
	require.NoError(t, err)
	assert.InEpsilon(t, r.Probability, same.Probability, 1e-12)

	definition.Variables[0].Data.Censoring = make([]inference.Censoring, 10)
	definition.Variables[0].Data.Censoring[6] = inference.RightCensored
	built, err = study.New(definition)
	require.NoError(t, err)
	_, err = study.Run(t.Context(), built, study.Settings{})
	require.ErrorContains(t, err, "Pairs: pair 0: the second variable has a censored value")
	definition.Pairs = [][2]int{{0, 3}}
	_, err = study.New(definition)
	assert.ErrorContains(t, err, "not both among the 3 variables")
}

func TestPairsThatAreRefused(t *testing.T) {
	for cause, edit := range map[string][2]string{
		"has no use with from_data": {"from_data = true", "from_data = true\npearson = 0.5"},
		"write from_data = true":    {"from_data = true", "pearson = 0.5"},
		"give either pearson":       {"from_data = true", "from_data = false"},
		`"k" has no data`:           {`["t", "c"]`, `["t", "k"]`},
		"have the same values":      {`["t", "c"]`, `["t", "t"]`},
		"in another pair":           {"[limit_state]", "[[correlation]]\nbetween = [\"c\", \"t\"]\nfrom_data = true\n[limit_state]"},
		"different files":           {"rows.csv", "copy.csv"},
		"line 4 of":                 {`column = "t"`, `column = "gap"`},
	} {
		_, err := loadPaired(t, strings.Replace(pairedStudy, edit[0], edit[1], 1))
		require.ErrorIs(t, err, pfail.ErrInvalid, cause)
		assert.ErrorContains(t, err, cause)
	}
}
