package subset

import "github.com/pfail/pfail/internal/userio/resultjson"

// MarshalJSON writes r as package pfail describes under "Results as JSON".
func (r Result) MarshalJSON() ([]byte, error) { return resultjson.Marshal(r) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Result) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, r) }

// MarshalJSON writes l as package pfail describes under "Results as JSON".
func (l Level) MarshalJSON() ([]byte, error) {
	return resultjson.Marshal(l, resultjson.Extra("Samples", new(l.Samples())))
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (l *Level) UnmarshalJSON(text []byte) error {
	return resultjson.Unmarshal(text, l, resultjson.Extra("Samples", &l.restored))
}
