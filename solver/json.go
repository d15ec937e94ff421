package solver

import "github.com/pfail/pfail/internal/userio/resultjson"

// MarshalJSON writes t as package pfail describes under "Results as JSON".
func (t Trial) MarshalJSON() ([]byte, error) { return resultjson.Marshal(t) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (t *Trial) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, t) }
