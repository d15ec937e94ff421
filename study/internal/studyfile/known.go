package studyfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pfail/pfail/distributions"
)

// readKnown builds the family, shifts it, and then truncates it: parameters and
// moments are those of value - shift, while min and max are physical values.
func (s *Study) readKnown(table section) (distributions.Distribution, error) {
	var f *family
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
	d, err := f.read(table, place)
	if err != nil {
		return nil, err
	}
	if place.shift != 0 {
		d = distributions.Shifted{Base: d, By: place.shift}
		if mean, _ := d.Moments(); table.has("mean") {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: mean is that of value - shift, so the variable's own mean is %.6g", table.label, mean))
		}
	}
	if f.ownsBounds || place.min == nil && place.max == nil {
		return d, nil
	}
	low, high := place.bounds(math.Inf(-1), math.Inf(1))
	d, err = distributions.Truncate(d, low, high)
	return d, blameParameter(table, err)
}

// forms tells the ways to give the family.
func (f *family) forms() string {
	own := "give " + strings.Join(f.parameters, " and ")
	switch {
	case f.fromMoments == nil:
		return own + ", as it has no finite moments"
	case f.name == "normal":
		return "give mean with sd or cov"
	default:
		return own + ", or else mean with sd or cov"
	}
}

func (f *family) checkKeys(table section) error {
	for _, it := range table.children {
		switch key := it.key; {
		case key == "shift" && f.ownsBounds:
			return table.blame(key, fmt.Errorf("does not apply to %s, which min and max place; add it to them", f.name))
		case key == "distribution", slices.Contains(commonKeys, key), slices.Contains(f.parameters, key):
		case slices.Contains(dataKeys, key):
			return table.blame(key, errors.New("applies only to a variable known from data; remove it"))
		case f.fromMoments == nil || !slices.Contains(momentKeys, key):
			return table.blame(key, fmt.Errorf("is not a parameter of %s; %s", f.name, f.forms()))
		}
	}
	if table.has("sd") && table.has("cov") {
		return table.blame("cov", errors.New("cannot be given with sd; remove one"))
	}
	own, moment := table.firstOf(f.parameters, momentKeys), table.firstOf(momentKeys, f.parameters)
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

func (f *family) read(table section, place placement) (distributions.Distribution, error) {
	keys, byMoments := f.parameters, table.firstOf(momentKeys, f.parameters) != ""
	if table.has("cov") {
		keys = []string{"mean", "cov"}
	} else if byMoments {
		keys = []string{"mean", "sd"}
	}
	var p [2]float64
	for i, key := range keys {
		if !table.has(key) {
			return nil, table.blame(key, fmt.Errorf("is missing; for %s, %s", f.name, f.forms()))
		}
		convert := (*item).asNumber
		if key == "cov" {
			convert = (*item).asPositive
		}
		if err := table.read(bind(key, &p[i], convert)); err != nil {
			return nil, err
		}
	}
	low, high := place.bounds(0, 1)
	if !byMoments {
		d := f.own(p[0], p[1], low, high)
		return d, blameParameter(table, d.Validate())
	}
	mean, sd := p[0], p[1]
	if table.has("cov") {
		if mean == 0 {
			return nil, table.blame("cov", errors.New("gives no spread where mean is 0; give sd instead"))
		}
		sd *= math.Abs(mean)
	}
	d, err := f.fromMoments(mean, sd, low, high)
	return d, blameParameter(table, err)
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
