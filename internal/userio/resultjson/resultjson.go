// Package resultjson writes and reads the estimators' results, with the keys that
// encoding/json gives their fields. It also carries what encoding/json cannot:
// numbers that are not finite, as package jsonfloat does, and matrices, as lists
// of rows. A field that holds code, such as a Model, is written as a note that it
// is not stored, and is read as nil.
package resultjson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/internal/userio/jsonfloat"
)

const notStored = "not stored: it is code, which JSON cannot hold"

// Field is a key of the object, and the variable that holds its value.
type Field struct {
	name  string
	value reflect.Value
}

// Extra returns a Field for a part of a result that no exported field holds.
func Extra[T any](name string, value *T) Field { return Field{name, reflect.ValueOf(value).Elem()} }

// Marshal writes the exported fields of a struct, and then the extra ones.
func Marshal[T any](result T, extra ...Field) ([]byte, error) {
	return appendObject(nil, append(fieldsOf(reflect.ValueOf(result)), extra...))
}

// Unmarshal reads what Marshal wrote.
func Unmarshal[T any](text []byte, result *T, extra ...Field) error {
	return readObject(text, append(fieldsOf(reflect.ValueOf(result).Elem()), extra...))
}

// fieldsOf puts the fields of an embedded struct in its place.
func fieldsOf(v reflect.Value) (fields []Field) {
	for _, f := range reflect.VisibleFields(v.Type()) {
		if f.IsExported() && !f.Anonymous {
			fields = append(fields, Field{f.Name, v.FieldByIndex(f.Index)})
		}
	}
	return fields
}

func appendObject(text []byte, fields []Field) (_ []byte, err error) {
	text = append(text, '{')
	for i, f := range fields {
		if i > 0 {
			text = append(text, ',')
		}
		if text, err = appendValue(fmt.Appendf(text, "%q:", f.name), f.value); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	return append(text, '}'), nil
}

// appendValue leaves a nested struct to encoding/json, and so to its own methods.
func appendValue(text []byte, v reflect.Value) ([]byte, error) {
	value := v.Interface()
	switch x := value.(type) {
	case float64:
		value = jsonfloat.Float(x)
	case []float64:
		value = convert[jsonfloat.Float](x)
	case *mat.Dense:
		value = (*matrix)(x)
	case []*mat.Dense:
		value = mapSlice(x, func(m *mat.Dense) *matrix { return (*matrix)(m) })
	}
	if v.Kind() == reflect.Interface && !v.IsNil() {
		value = notStored
	}
	written, err := json.Marshal(value)
	return append(text, written...), err
}

func readObject(text []byte, fields []Field) error {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil {
		return err
	}
	for _, f := range fields {
		for key, value := range object {
			if !strings.EqualFold(key, f.name) { // as encoding/json matches keys
				continue
			}
			if err := readValue(value, f.value); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return nil
}

func readValue(text []byte, v reflect.Value) (err error) {
	if v.Kind() == reflect.Interface {
		v.SetZero()
		return nil
	}
	switch dst := v.Addr().Interface().(type) {
	case *float64:
		err = json.Unmarshal(text, (*jsonfloat.Float)(dst))
	case *[]float64:
		var values []jsonfloat.Float
		err = json.Unmarshal(text, &values)
		*dst = convert[float64](values)
	case **mat.Dense:
		var m *matrix
		err = json.Unmarshal(text, &m)
		*dst = m.dense()
	case *[]*mat.Dense:
		var list []*matrix
		err = json.Unmarshal(text, &list)
		*dst = mapSlice(list, (*matrix).dense)
	default:
		err = json.Unmarshal(text, dst)
	}
	return err
}

// matrix is a list of rows in JSON.
type matrix mat.Dense

// dense returns nil for an empty matrix, as results do.
func (m *matrix) dense() *mat.Dense {
	if m == nil || (*mat.Dense)(m).IsEmpty() {
		return nil
	}
	return (*mat.Dense)(m)
}

func (m *matrix) MarshalJSON() ([]byte, error) {
	dense := (*mat.Dense)(m)
	rows := make([][]jsonfloat.Float, dense.RawMatrix().Rows)
	for i := range rows {
		rows[i] = convert[jsonfloat.Float](dense.RawRowView(i))
	}
	return json.Marshal(rows)
}

func (m *matrix) UnmarshalJSON(text []byte) error {
	if bytes.Equal(text, []byte("{}")) { // what release 1 wrote for any matrix
		return nil
	}
	var rows [][]jsonfloat.Float
	if err := json.Unmarshal(text, &rows); err != nil || len(rows) == 0 {
		return err
	}
	for i, row := range rows {
		if len(row) == 0 || len(row) != len(rows[0]) {
			return fmt.Errorf("row %d has %d values, but all rows must have the same number, above 0", i, len(row))
		}
	}
	*m = matrix(*mat.NewDense(len(rows), len(rows[0]), convert[float64](slices.Concat(rows...))))
	return nil
}

func convert[To, From ~float64](values []From) []To {
	return mapSlice(values, func(x From) To { return To(x) })
}

// mapSlice keeps nil apart from empty, as JSON does.
func mapSlice[To, From any](values []From, f func(From) To) []To {
	if values == nil {
		return nil
	}
	mapped := make([]To, len(values))
	for i, value := range values {
		mapped[i] = f(value)
	}
	return mapped
}
