package format

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
)

// Number is null in JSON where it is not finite.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// ByName returns the values by their names, or nil if there are none.
func ByName(names []string, values []float64) map[string]Number {
	if values == nil {
		return nil
	}
	named := map[string]Number{}
	for i, value := range values {
		named[names[i]] = Number(value)
	}
	return named
}

// JSON returns a function that encodes the value, and leaves users' text as it is.
func JSON[T any](value T) func() ([]byte, error) {
	return func() ([]byte, error) {
		var text bytes.Buffer
		e := json.NewEncoder(&text)
		e.SetEscapeHTML(false)
		err := e.Encode(value)
		return bytes.TrimSpace(text.Bytes()), err
	}
}
