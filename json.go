package pfail

import "github.com/pfail/pfail/internal/userio/resultjson"

// MarshalJSON writes i as the package describes under "Results as JSON".
func (i Interval) MarshalJSON() ([]byte, error) { return resultjson.Marshal(i) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (i *Interval) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, i) }
