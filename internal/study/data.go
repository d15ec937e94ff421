package study

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/datafile"
	"github.com/pfail/pfail/internal/spelling"
)

var dataKeys = []string{"data", "column", "families"}

// Data is what is known of a variable from measurements.
type Data struct {
	Path     string // of the data file, from the working directory
	Column   datafile.Column
	Data     inference.Data
	Settings inference.Settings // the families, shift and bounds
}

func (s *Study) readData(table section) (*Data, error) {
	for _, it := range table.children {
		if !slices.Contains(commonKeys, it.key) && !slices.Contains(dataKeys, it.key) {
			return nil, table.blame(it.key, errors.New("applies only to a known distribution, and this variable has data; remove it"))
		}
	}
	place, err := readPlacement(table)
	if err != nil {
		return nil, err
	}
	d := &Data{Settings: inference.Settings{Shift: place.shift, Min: place.min, Max: place.max}}
	var options datafile.Options
	if err := table.read(bind("data", &d.Path, (*item).asWord), bind("column", &options.Column, (*item).asWord)); err != nil {
		return nil, err
	}
	if it := table.get("families"); it != nil {
		if d.Settings.Families, err = it.asFamilies(); err != nil {
			return nil, table.blame("families", err)
		}
	}
	if !filepath.IsAbs(d.Path) {
		d.Path = filepath.Join(filepath.Dir(s.Path), d.Path)
	}
	if d.Column, err = datafile.Read(d.Path, options); err != nil {
		return nil, table.blame("data", err)
	}
	d.Data = inference.Data{Values: d.Column.Values}
	return d, d.checkBounds(table, place)
}

func (d *Data) checkBounds(table section, place placement) error {
	low, high := place.bounds(math.Inf(-1), math.Inf(1))
	for i, x := range d.Column.Values {
		if x >= low && x <= high {
			continue
		}
		key := "min"
		if x > high {
			key = "max"
		}
		return table.blame(key, fmt.Errorf("rules out the value %g in %s, line %d; widen the bound or correct the value", x, d.Path, d.Column.Lines[i]))
	}
	return nil
}

func (it *item) asFamilies() ([]inference.Family, error) {
	switch {
	case it.kind == unstable.String && it.text == "default":
		return inference.DefaultFamilies(), nil
	case it.kind == unstable.String && it.text == "paper":
		return inference.PaperFamilies(), nil
	case it.kind != unstable.Array:
		return nil, it.mustBe(`"default", "paper" or a list such as ["normal", "lognormal"]`)
	case len(it.children) == 0:
		return nil, errors.New("is empty; name at least one family, or remove the key for the default")
	}
	var chosen []inference.Family
	for i, element := range it.children {
		f, err := element.asFittedFamily()
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(it.children[:i], func(earlier *item) bool { return earlier.text == element.text }) {
			return nil, fmt.Errorf("lists %q twice; remove one", element.text)
		}
		chosen = append(chosen, f)
	}
	return chosen, nil
}

func (it *item) asFittedFamily() (inference.Family, error) {
	name, err := it.asText()
	if err != nil {
		return inference.Family{}, it.mustBe("a list of names in quotes")
	}
	if f, found := inference.FamilyByName(name); found {
		return f, nil
	}
	fitted := slices.DeleteFunc(slices.Clone(familyNames), func(name string) bool {
		_, found := inference.FamilyByName(name)
		return !found
	})
	return inference.Family{}, fmt.Errorf("%q is not a family that can be fitted; %s", name, spelling.Hint(name, fitted))
}
