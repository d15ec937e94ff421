// Package stored holds what the JSON formats of saved runs have in common.
package stored

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
)

// Header opens every saved run.
type Header struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
}

// Check reads the header of a document, and refuses another kind or a newer format
// than the wanted one.
func (want Header) Check(document []byte) error {
	var h Header
	switch err := json.Unmarshal(document, &h); {
	case err != nil:
		return err
	case h.Kind != want.Kind || h.Format < 1:
		return fmt.Errorf("is not a saved %s", want.Kind)
	case h.Format > want.Format:
		return fmt.Errorf("has format %d, but this pfail reads only up to %d; install a newer pfail", h.Format, want.Format)
	}
	return nil
}

// Packed is a long list of numbers. It is written as their little-endian IEEE 754 bytes
// in base64, which is exact, and half the size of their digits.
type Packed []float64

// MarshalJSON implements json.Marshaler.
func (p Packed) MarshalJSON() ([]byte, error) {
	raw := make([]byte, 0, 8*len(p))
	for _, x := range p {
		raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(x))
	}
	return json.Marshal(raw)
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Packed) UnmarshalJSON(text []byte) error {
	var raw []byte
	if err := json.Unmarshal(text, &raw); err != nil {
		return err
	}
	if len(raw)%8 != 0 {
		return errors.New("a packed list of numbers is cut short")
	}
	for *p = nil; len(raw) > 0; raw = raw[8:] {
		*p = append(*p, math.Float64frombits(binary.LittleEndian.Uint64(raw)))
	}
	return nil
}

// Decode is json.Unmarshal, but refuses a document that lacks a key: its zero could pass
// for a value. Only fields that are marked omitempty may be missing.
func Decode[T any](document []byte, into *T) error {
	if err := json.Unmarshal(document, into); err != nil {
		return err
	}
	return requireKeys(document, reflect.TypeFor[T]())
}

func requireKeys(document []byte, t reflect.Type) error {
	switch {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) || string(document) == "null":
	case t.Kind() == reflect.Pointer:
		return requireKeys(document, t.Elem())
	case t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Struct:
		var items []json.RawMessage
		err := json.Unmarshal(document, &items)
		for i := 0; i < len(items) && err == nil; i++ {
			err = requireKeys(items[i], t.Elem())
		}
		return err
	case t.Kind() == reflect.Struct:
		var object map[string]json.RawMessage
		err := json.Unmarshal(document, &object)
		for _, field := range reflect.VisibleFields(t) {
			key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
			switch value, present := object[key]; {
			case err != nil || key == "":
			case present:
				err = requireKeys(value, field.Type)
			case options != "omitempty":
				err = fmt.Errorf("lacks the key %q", key)
			}
		}
		return err
	}
	return nil
}
