package inference_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/posterior"
	"github.com/pfail/pfail/internal/numeric/random"
)

func inferFrom(t *testing.T, truth distributions.Distribution, n int, seed uint64, families ...string) inference.Result {
	values, settings := make([]float64, n), inference.Settings{Draws: 400, Candidates: 200}
	distributions.Sample(truth, random.New(seed, "tests", 0), values)
	for _, name := range families {
		family, _ := inference.FamilyByName(name)
		settings.Families = append(settings.Families, family)
	}
	r, err := inference.Infer(t.Context(), inference.Data{Values: values}, settings)
	require.NoError(t, err)
	return r
}

func plausibleNames(r inference.Result) (names []string) {
	for _, family := range posterior.Of(r).Plausible {
		names = append(names, family.Name)
	}
	return names
}

func TestTheBoundRangesOverWhatIsListedOrElseOverHeavyTailsToo(t *testing.T) {
	load := distributions.GumbelMax{Location: 100, Scale: 12}
	few := plausibleNames(inferFrom(t, load, 5, 1))
	assert.Subset(t, few, []string{"gev", "student_t", "gumbel_max"})
	assert.NotContains(t, few, "levy")
	assert.ElementsMatch(t, []string{"levy", "normal"}, plausibleNames(inferFrom(t, load, 5, 1, "levy", "normal")))
	assert.NotContains(t, plausibleNames(inferFrom(t, load, 300, 1)), "normal")

	// Its likelihood has no regular maximum, but its posterior is sound.
	r := inferFrom(t, distributions.GEV{Location: 100, Scale: 12, Shape: -0.9}, 12, 1, "normal", "gev")
	require.Len(t, r.Excluded, 1)
	assert.Contains(t, plausibleNames(r), "gev")
}

func TestHeavierTailsAndSurprisesAreNamed(t *testing.T) {
	heavy := fmt.Sprint(inferFrom(t, distributions.GEV{Location: 100, Scale: 10, Shape: 0.3}, 150, 1, "gumbel_max", "normal").Warnings)
	assert.Contains(t, heavy, "gev, which has a heavier tail")
	assert.Contains(t, heavy, "mostly gumbel_max, give one so high")
	lighter := inferFrom(t, distributions.GEV{Location: 100, Scale: 10, Shape: -0.3}, 300, 1, "gumbel_max")
	assert.NotContains(t, fmt.Sprint(lighter.Warnings), "gev, which")
}

func TestPlainDataEarnNoTailWarning(t *testing.T) {
	warned := 0
	for seed := range uint64(40) {
		for _, truth := range []distributions.Distribution{distributions.Weibull{Shape: 10, Scale: 1}, distributions.GumbelMax{Location: 9, Scale: 1}} {
			warned += len(inferFrom(t, truth, 25, seed).Warnings)
		}
	}
	assert.LessOrEqual(t, warned, 2)
}

// Student's family holds the normal, so it is never far behind it.
func TestStudentIsPlausibleWhereTheNormalIs(t *testing.T) {
	for seed := range uint64(15) {
		doubts := map[string]float64{}
		for _, family := range posterior.Of(inferFrom(t, distributions.Uniform{Min: 1, Max: 2}, 100, seed, "normal", "student_t")).Plausible {
			doubts[family.Name] = family.Doubt
		}
		assert.Equal(t, map[string]float64{"normal": 1, "student_t": 1}, doubts)
	}
}
