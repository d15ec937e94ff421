package auto

import "github.com/pfail/pfail/internal/userio/resultjson"

// MarshalJSON writes r as package pfail describes under "Results as JSON".
func (r Result) MarshalJSON() ([]byte, error) {
	return resultjson.Marshal(r, resultjson.Extra("Failures", new(r.Failures())))
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Result) UnmarshalJSON(text []byte) error {
	return resultjson.Unmarshal(text, r, resultjson.Extra("Failures", &r.restored))
}
