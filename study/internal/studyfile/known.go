package studyfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/numeric/family"
)

// readKnown builds the family, shifts it, and then truncates it: parameters and
// moments are those of value - shift, while min and max are physical values.
func (s *Study) readKnown(table section) (distributions.Distribution, error) {
	var f *knownFamily
	if err := table.read(bind("distribution", &f, (*item).asFamily)); err != nil {
		return nil, err
	}
	if err := f.checkKeys(table); err != nil {
		return nil, err
	}
	place, err := readPlacement(table)
	if err != nil {
		return nil, err
	}
	if err := refuseNoSpread(table); err != nil {
		return nil, err
	}
	d, err := f.read(table)
	if err != nil {
		return nil, err
	}
	if place.shift != 0 {
		d = distributions.Shifted{Base: d, By: place.shift}
		if mean, _ := d.Moments(); table.has("mean") {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: mean is that of value - shift, so the variable's own mean is %.6g", table.label, mean))
		}
	}
	if f.OwnsBounds() || place.min == nil && place.max == nil {
		return d, nil
	}
	low, high := place.bounds(math.Inf(-1), math.Inf(1))
	d, err = distributions.Truncate(d, low, high)
	return d, blameParameter(table, err)
}

func refuseNoSpread(table section) error {
	for _, key := range []string{"sd", "cov", "sdlog"} {
		if it := table.get(key); it != nil {
			if x, err := it.asNumber(); err == nil && x == 0 {
				return table.blame(key, errors.New("must be above 0, not 0; give a value that does not vary under [constants], in place of this variable"))
			}
		}
	}
	return nil
}

// forms tells the ways to give the family.
func (f *knownFamily) forms() string {
	last := len(f.required) - 1
	own := "give " + f.required[last]
	if last > 0 {
		own = "give " + strings.Join(f.required[:last], ", ") + " and " + f.required[last]
	}
	switch {
	case f.Name == "levy":
		return own + ", as it has no finite moments"
	case f.FromMoments == nil:
		return own
	case f.Name == "normal":
		return "give mean with sd or cov"
	default:
		return own + ", or else mean with sd or cov"
	}
}

func (f *knownFamily) checkKeys(table section) error {
	for _, it := range table.children {
		switch key := it.key; {
		case key == "shift" && f.OwnsBounds():
			return table.blame(key, fmt.Errorf("does not apply to %s, which min and max place; add it to them", f.Name))
		case key == "distribution", slices.Contains(commonKeys, key), slices.Contains(f.ParamNames(), key):
		case slices.Contains(dataKeys, key):
			return table.blame(key, errors.New("applies only to a variable known from data; remove it"))
		case f.FromMoments == nil || !slices.Contains(momentKeys, key):
			return table.blame(key, fmt.Errorf("is not a parameter of %s; %s", f.Name, f.forms()))
		}
	}
	if table.has("sd") && table.has("cov") {
		return table.blame("cov", errors.New("cannot be given with sd; remove one"))
	}
	own, moment := table.firstOf(f.required, momentKeys), table.firstOf(momentKeys, f.required)
	if own != "" && moment != "" {
		return table.blame(own, fmt.Errorf("cannot be given with %s; %s", moment, f.forms()))
	}
	return nil
}

// firstOf returns the first of keys that the section has, or "".
func (s section) firstOf(keys, except []string) string {
	for _, key := range keys {
		if s.has(key) && !slices.Contains(except, key) {
			return key
		}
	}
	return ""
}

func (f *knownFamily) read(table section) (distributions.Distribution, error) {
	if table.firstOf(momentKeys, f.required) != "" {
		return f.readMoments(table)
	}
	values, err := f.readValues(table, f.Params)
	if err != nil {
		return nil, err
	}
	d := f.New(values)
	return d, blameParameter(table, d.Validate())
}

func (f *knownFamily) readMoments(table section) (distributions.Distribution, error) {
	params := []family.Param{{Name: "mean"}, {Name: "sd"}}
	if table.has("cov") {
		params[1].Name = "cov"
	}
	for _, param := range f.Params {
		if param.Optional {
			params = append(params, param)
		}
	}
	values, err := f.readValues(table, params)
	if err != nil {
		return nil, err
	}
	mean, sd := values[0], values[1]
	if table.has("cov") {
		if mean == 0 {
			return nil, table.blame("cov", errors.New("gives no spread where mean is 0; give sd instead"))
		}
		sd *= math.Abs(mean)
	}
	d, err := f.FromMoments(mean, sd, values[2:])
	return d, blameParameter(table, err)
}

func (f *knownFamily) readValues(table section, params []family.Param) ([]float64, error) {
	values := make([]float64, len(params))
	for i, param := range params {
		if !param.Optional && !table.has(param.Name) {
			return nil, table.blame(param.Name, fmt.Errorf("is missing; for %s, %s", f.Name, f.forms()))
		}
		convert := (*item).asNumber
		if param.Name == "cov" {
			convert = (*item).asPositive
		}
		values[i] = param.Default
		if err := table.read(bind(param.Name, &values[i], convert)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func blameParameter(table section, err error) error {
	if err == nil {
		return nil
	}
	if p, ok := errors.AsType[*distributions.ParameterError](err); ok {
		if table.has(p.Name) {
			return table.blame(p.Name, fmt.Errorf("%s, not %g", p.Reason, p.Value))
		}
		if p.Name == "sd" && table.has("cov") {
			return table.blame("cov", fmt.Errorf("gives sd = %g, which %s", p.Value, p.Reason))
		}
	}
	return table.blame("distribution", err)
}
