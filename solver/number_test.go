package solver

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFortranNumbers(t *testing.T) {
	for text, want := range map[string]float64{"1.0D+03": 1000, "-.5d-1": -0.05, "0.25-103": 0.25e-103, "7.": 7, "1.5E-103": 1.5e-103} {
		got, err := parseNumber("y", " "+text+" ")
		require.NoError(t, err)
		assert.InEpsilon(t, want, got, 1e-15)
	}
	for _, text := range []string{"", "NaN", "Infinity", "1,5", "2-100", "1e999", "0x1p4", "***"} {
		_, err := parseNumber("y", text)
		assert.Error(t, err, text)
	}
}

func TestPatternsThatCutAnExponentAreRefused(t *testing.T) {
	for _, c := range [][2]string{{`y ([\d.]+)`, "y 1.5e3\n"}, {`y ([\d.]+)`, "y 1.5D-03"}, {`(\d+)$`, "y 1.5e3"}, {`(\d+)$`, "y 1.E+03"}, {`(-?\d+)$`, "y 1.5e-3"}} {
		r, err := newReader(Output{Name: "y", Pattern: c[0]}, false)
		require.NoError(t, err)
		_, err = r.read([]byte(c[1]))
		assert.ErrorContains(t, err, "only the part", c)
	}
}
