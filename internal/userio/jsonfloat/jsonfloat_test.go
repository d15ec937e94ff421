package jsonfloat_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/userio/jsonfloat"
)

func TestFloatRoundTrips(t *testing.T) {
	for text, x := range map[string]float64{
		`"NaN"`: math.NaN(), `"+Inf"`: math.Inf(1), `"-Inf"`: math.Inf(-1), "-0": math.Copysign(0, -1),
		"0.1": 0.1, "5e-324": 5e-324, "1.7976931348623157e+308": math.MaxFloat64,
	} {
		written, err := json.Marshal(jsonfloat.Float(x))
		require.NoError(t, err)
		assert.Equal(t, text, string(written))
		var back jsonfloat.Float
		require.NoError(t, json.Unmarshal(written, &back))
		assert.Equal(t, math.Float64bits(x), math.Float64bits(float64(back)), text)
	}
}

func TestFloatRejectsOtherValues(t *testing.T) {
	for _, text := range []string{"null", `"1"`, `"nan"`, "1e999", "[]", "true"} {
		var f jsonfloat.Float
		assert.ErrorContains(t, json.Unmarshal([]byte(text), &f), text+" is not a number")
	}
}
