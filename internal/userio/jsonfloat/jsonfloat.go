// Package jsonfloat carries NaN and the infinities through JSON, which has no
// numbers for them.
package jsonfloat

import (
	"encoding/json"
	"fmt"
	"math"
)

// Float is written as a JSON number if it is finite, and otherwise as the string
// "NaN", "+Inf" or "-Inf". It reads back as the same value.
type Float float64

// MarshalJSON writes a finite value as encoding/json does.
func (f Float) MarshalJSON() ([]byte, error) {
	if x := float64(f); math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Appendf(nil, `"%v"`, x), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON rejects null, which would otherwise read as 0.
func (f *Float) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case `"NaN"`:
		*f = Float(math.NaN())
	case `"+Inf"`:
		*f = Float(math.Inf(1))
	case `"-Inf"`:
		*f = Float(math.Inf(-1))
	default:
		if string(text) == "null" || json.Unmarshal(text, (*float64)(f)) != nil {
			return fmt.Errorf(`%.40s is not a number, "NaN", "+Inf" or "-Inf"`, text)
		}
	}
	return nil
}
