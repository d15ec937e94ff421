package form

import "github.com/pfail/pfail/internal/userio/resultjson"

// MarshalJSON writes r as package pfail describes under "Results as JSON".
func (r Result) MarshalJSON() ([]byte, error) { return resultjson.Marshal(r) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Result) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, r) }

// MarshalJSON writes r as package pfail describes under "Results as JSON".
func (r SecondOrderResult) MarshalJSON() ([]byte, error) { return resultjson.Marshal(r) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *SecondOrderResult) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, r) }

// MarshalJSON writes p as package pfail describes under "Results as JSON".
func (p DesignPoint) MarshalJSON() ([]byte, error) { return resultjson.Marshal(p) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (p *DesignPoint) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, p) }
