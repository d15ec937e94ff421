package studyfile

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/numeric/family"
	"github.com/pfail/pfail/internal/userio/spelling"
	"github.com/pfail/pfail/study/internal/datafile"
)

var dataKeys = []string{"data", "column", "censored", "sheet", "encoding", "decimal", "where", "missing", "families", "failed", "count", "screened", "prior"}

// sharedKeys mean one thing with data, and another in a known distribution.
var sharedKeys = []string{"sd", "cov", "upper"}

// Data is what is known of a variable from measurements.
type Data struct {
	Path     string // of the data file, from the working directory
	Column   datafile.Column
	Data     inference.Data
	Settings inference.Settings // the families, shift, bounds and prior knowledge
	Built    bool               // in Go, so that it may have families and priors of the user's own
}

// SameAs reports whether two variables read the same values in the same way.
func (d *Data) SameAs(other *Data) bool {
	a, b := d.Settings, other.Settings
	if d == other || d.Built || other.Built { // functions cannot be compared
		return d == other
	}
	return d.Path == other.Path && reflect.DeepEqual(d.Column, other.Column) && a.Screened == b.Screened && a.SD == b.SD && a.CoV == b.CoV &&
		reflect.DeepEqual(a.NormalGamma, b.NormalGamma) && a.Shift == b.Shift && reflect.DeepEqual(a.Min, b.Min) &&
		reflect.DeepEqual(a.Max, b.Max) && slices.EqualFunc(a.Families, b.Families, func(a, b inference.Family) bool { return a.Name == b.Name })
}

func (s *Study) readData(table section) (*Data, error) {
	for _, it := range table.children {
		if !slices.Contains(commonKeys, it.key) && !slices.Contains(dataKeys, it.key) && !slices.Contains(sharedKeys, it.key) {
			return nil, table.blame(it.key, errors.New("applies only to a known distribution, and this variable has data; remove it"))
		}
	}
	place, err := readPlacement(table)
	if err != nil {
		return nil, err
	}
	d := &Data{Settings: inference.Settings{Shift: place.shift, Min: place.min, Max: place.max}}
	var options datafile.Options
	if err := table.read(
		bind("data", &d.Path, (*item).asPath),
		bind("column", &options.Column, (*item).asColumn),
		bind("censored", &options.Censored, (*item).asColumn),
		bind("failed", &options.Failed, (*item).asColumn),
		bind("count", &options.Count, (*item).asColumn),
		bind("upper", &options.Upper, (*item).asColumn),
		bind("sheet", &options.Sheet, (*item).asWord),
		bind("encoding", &options.Encoding, (*item).asWord),
		bind("decimal", &options.Decimal, oneOf("point", "comma")),
		setting{key: "where", read: func(it *item) (err error) {
			options.Where, err = it.asConditions()
			return err
		}},
		bindList("missing", &options.Missing, (*item).asCell),
	); err != nil {
		return nil, err
	}
	if it := table.get("families"); it != nil {
		if d.Settings.Families, err = it.asFamilies(); err != nil {
			return nil, table.blame("families", err)
		}
	}
	d.Path = s.resolve(d.Path)
	if d.Column, err = datafile.Read(d.Path, options); err != nil {
		return nil, table.blame("data", err)
	}
	d.Data = d.Column.Data()
	if err := d.readKnowledge(table); err != nil {
		return nil, err
	}
	return d, d.checkBounds(table, place)
}

// asPath takes either slash, so that a study moves between systems.
func (it *item) asPath() (string, error) {
	path, err := it.asWord()
	if strings.ContainsFunc(path, unicode.IsControl) {
		err = fmt.Errorf(`%q holds an escape such as \t or \n; write paths with / or in single quotes`, path)
	}
	return filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")), err
}

func (it *item) asColumn() (string, error) {
	if it.kind != unstable.Integer {
		return it.asWord()
	}
	position, err := it.asCount()
	return strconv.Itoa(position), err
}

// asCell is what a cell of a data file may hold.
func (it *item) asCell() (string, error) {
	switch it.kind {
	case unstable.String, unstable.Bool:
		return it.text, nil
	case unstable.Integer, unstable.Float:
		x, err := it.asNumber()
		return strconv.FormatFloat(x, 'f', -1, 64), err
	default:
		return "", it.mustBe("a number or text in quotes")
	}
}

func (it *item) asConditions() (map[string]string, error) {
	if it.kind != unstable.Table {
		return nil, it.mustBe(`a table such as {grade = "S355"}`)
	}
	where := map[string]string{}
	for _, child := range it.children {
		value, err := child.asCell()
		if err != nil {
			return nil, fmt.Errorf("%s %w", child.key, err)
		}
		where[child.key] = value
	}
	return where, nil
}

// checkBounds lets a censored value lie outside the bounds if the true one can lie within.
func (d *Data) checkBounds(table section, place placement) error {
	low, high := place.bounds(math.Inf(-1), math.Inf(1))
	for i, x := range d.Column.Values {
		least, most := d.Column.Ends(i)
		var key string
		switch {
		case most < low, most == low && least < most:
			key = "min"
		case least > high, least == high && least < most:
			key = "max"
		default:
			continue
		}
		return table.blame(key, fmt.Errorf("rules out the value %g in %s, line %d; widen the bound or correct the value", x, d.Path, d.Column.Lines[i]))
	}
	return nil
}

func (it *item) asFamilies() ([]inference.Family, error) {
	switch {
	case it.kind == unstable.String && it.text == "default":
		return nil, nil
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
	fitted := slices.DeleteFunc(family.Names(), func(name string) bool {
		_, found := inference.FamilyByName(name)
		return !found
	})
	return inference.Family{}, fmt.Errorf("%q is not a family that can be fitted; %s", name, spelling.Hint(name, fitted))
}
