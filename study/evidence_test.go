package study_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study"
)

func TestEvidenceIsCopied(t *testing.T) {
	data := &study.Data{Values: []float64{1, 2}, Counts: []int{3, 4}, Upper: []float64{2, 3}, NormalGamma: &inference.NormalGamma{Mean: 2, SD: 1, N: 1, DoF: 5}}
	s, err := study.New(study.Definition{Formula: "x - y", Variables: []study.Variable{
		{Name: "x", Data: data}, {Name: "y", Distribution: distributions.Normal{Mean: 10, SD: 1}, CharacteristicFractile: 0.05},
	}})
	require.NoError(t, err)
	for _, d := range []*study.Data{data, s.Variables()[0].Data} {
		d.Counts[0], d.Upper[0], d.NormalGamma.Mean = 9, 9, 9
	}
	kept := s.Variables()[0].Data
	require.Equal(t, []float64{3, 2, 2}, []float64{float64(kept.Counts[0]), kept.Upper[0], kept.NormalGamma.Mean})
	require.InDelta(t, 10-1.644854, *s.Variables()[1].Characteristic, 1e-6)
}

// The best fits give the fractiles of many rows, and the posteriors those of the same values counted.
func TestFractilesOfManyRowsMatchThoseOfCounts(t *testing.T) {
	normal, _ := inference.FamilyByName("normal")
	logistic, _ := inference.FamilyByName("logistic")
	counted := study.Data{Values: []float64{8, 9, 10, 11, 12}, Counts: []int{200, 700, 1200, 700, 200}, Families: []inference.Family{normal, logistic}, Min: new(7.9)}
	written := study.Data{Families: counted.Families, Min: counted.Min}
	for i, x := range counted.Values {
		for range counted.Counts[i] {
			written.Values = append(written.Values, x)
		}
	}
	want, err := study.Fit(t.Context(), &counted, study.FitSettings{})
	require.NoError(t, err)
	got, err := study.Fit(t.Context(), &written, study.FitSettings{})
	require.NoError(t, err)
	require.Len(t, got.Fractiles, 2)
	for i, f := range got.Fractiles {
		require.InDelta(t, want.Fractiles[i].Value, f.Value, 0.003)
	}
}
