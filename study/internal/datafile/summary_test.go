package datafile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pfail/pfail/study/internal/datafile"
)

func pick[T comparable](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func rounded(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }

// synthetic is a table of tests, with or without labels.
type synthetic struct {
	values   []float64
	decimals int
	style    int
	text     string
}

const unlabeled, styles = 0, 5

func (s *synthetic) add(label, value string) {
	if s.style != unlabeled {
		s.text += label + ";"
	}
	s.text += value + "\n"
}

func newSynthetic(r *rand.Rand, decimals int, draw func() float64) *synthetic {
	s := &synthetic{decimals: decimals, style: r.IntN(styles)}
	s.add("id", "x")
	for i := range 4 + r.IntN(pick(r, 3, 12, 197)) {
		cell := rounded(draw(), decimals)
		x, _ := strconv.ParseFloat(cell, 64)
		s.values = append(s.values, x)
		name := "plot" + string(rune('a'+i%26)) + string(rune('a'+i/26))
		s.add([]string{"", strconv.Itoa(i + 1), fmt.Sprint("S", i+1), name, pick(r, "Anna", "Max", "Min", "Std")}[s.style], cell)
	}
	return s
}

func (s *synthetic) read() (datafile.Column, error) {
	return datafile.Parse("d", []byte(s.text), datafile.Options{Column: "x", Decimal: "point"})
}

func TestCleanColumnsAreNeverShortened(t *testing.T) {
	const cases = 6000
	r, stopped, warned := rand.New(rand.NewPCG(1, 2)), 0, 0
	for range cases {
		held, cov := 40.0, pick(r, 0.02, 0.1, 0.3, 1)
		s := newSynthetic(r, r.IntN(3), []func() float64{
			func() float64 { return 387 * math.Exp(cov*r.NormFloat64()) },
			func() float64 { return 30 * math.Exp(cov*r.NormFloat64()) },
			r.NormFloat64,
			func() float64 { return float64(r.IntN(6)) },
			func() float64 { return float64(5 * (60 + r.IntN(8))) },
			func() float64 {
				if r.IntN(4) == 0 {
					held = 50 * r.Float64()
				}
				return held
			},
		}[r.IntN(6)])
		column, err := s.read()
		if err != nil {
			stopped++
			continue
		}
		if strings.Contains(fmt.Sprint(column.Warnings), "summary") {
			warned++
		}
		require.Equal(t, s.values, column.Values, s.text)
	}
	t.Log(stopped, warned)
	assert.LessOrEqual(t, stopped, cases/2000)
	assert.LessOrEqual(t, warned, cases/1000)
}

func TestSummariesAreNeverReadAsTests(t *testing.T) {
	const cases = 3000
	r, stopped := rand.New(rand.NewPCG(3, 4)), 0
	for range cases {
		cov := pick(r, 0.02, 0.05, 0.12)
		s := newSynthetic(r, 1+r.IntN(2), func() float64 { return 387 * (1 + cov*r.NormFloat64()) })
		mean, sd := stat.MeanStdDev(s.values, nil)
		sorted, n := slices.Sorted(slices.Values(s.values)), len(s.values)
		decimals, unit := s.decimals+r.IntN(3), pick(r, "", "", " MPa")
		block := []string{rounded(mean, decimals) + unit, rounded(sd, decimals) + unit}
		for _, cell := range []string{
			rounded(100*sd/mean, 2) + pick(r, "", " %"), strconv.Itoa(n), rounded(sorted[0], s.decimals), rounded(sorted[n-1], s.decimals),
			rounded((sorted[n/2]+sorted[(n-1)/2])/2, decimals), rounded(floats.Sum(s.values), decimals),
		} {
			if r.IntN(3) == 0 {
				block = append(block, cell)
			}
		}
		r.Shuffle(len(block), func(i, j int) { block[i], block[j] = block[j], block[i] })
		s.text += pick(r, "", "\n", "-----\n")
		labels := pick(r, "", "průměr", "平均", "Ω")
		for i, cell := range block {
			s.add(strings.Repeat(labels, i+1), cell)
		}
		column, err := s.read()
		if err != nil {
			stopped++
			require.ErrorContains(t, err, "line", s.text)
			continue
		}
		require.Equal(t, s.values, column.Values, s.text)
		require.Contains(t, fmt.Sprint(column.Notes), "summary")
	}
	t.Log(stopped)
	assert.Less(t, stopped, cases/10)
}
