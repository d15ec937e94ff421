package bayesian

import (
	"fmt"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/family"
	"github.com/pfail/pfail/internal/userio/resultjson"
)

// MarshalJSON writes the variances, and under "Mixture" the components with their weights.
func (c Combined) MarshalJSON() ([]byte, error) {
	var mixture *family.Spec // null for the zero Mixture
	if c.Validate() == nil {
		spec, err := family.Describe(c.Mixture)
		if err != nil {
			return nil, err
		}
		mixture = &spec
	}
	return resultjson.Marshal(c, resultjson.Extra("Mixture", &mixture))
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (c *Combined) UnmarshalJSON(text []byte) error {
	var spec *family.Spec
	if err := resultjson.Unmarshal(text, c, resultjson.Extra("Mixture", &spec)); err != nil || spec == nil {
		return err
	}
	d, err := spec.Distribution()
	if err != nil {
		return err
	}
	mixture, ok := d.(distributions.Mixture)
	if !ok {
		return fmt.Errorf("%w: Mixture holds a %s distribution, not a mixture", distributions.ErrInvalid, spec.Family)
	}
	c.Mixture = mixture
	return nil
}
