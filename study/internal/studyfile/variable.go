package studyfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/study/internal/formula"
)

// Variable is one uncertain input. Exactly one of Known and Data is set.
type Variable struct {
	Name  string
	Known distributions.Distribution
	Data  *Data
}

var (
	commonKeys   = []string{"name", "shift", "min", "max", "characteristic"}
	variableKeys = distinct(commonKeys, dataKeys, []string{"distribution"}, momentKeys, parameterKeys(), sharedKeys)
)

func distinct(lists ...[]string) []string {
	var all []string
	for _, word := range slices.Concat(lists...) {
		if !slices.Contains(all, word) {
			all = append(all, word)
		}
	}
	return all
}

func (s *Study) readVariables() error {
	list := s.root.get("variable")
	if list == nil || list.kind == unstable.Array && len(list.children) == 0 {
		return s.root.blame("", errors.New("the study has no variables; add a [[variable]] table for each"))
	}
	if !list.isListOfTables() {
		return s.root.blame("variable", errors.New("start each variable with [[variable]], in double brackets"))
	}
	if len(list.children) > mostVariables {
		return s.root.blame("variable", fmt.Errorf("there are %d variables; use %d at most", len(list.children), mostVariables))
	}
	seen := make(map[string]*item, len(list.children))
	for _, it := range list.children {
		table := section{item: it, file: s.root.file, label: "[[variable]]"}
		if name := it.get("name"); name != nil && name.kind == unstable.String {
			table.label = "variable " + strconv.Quote(name.text)
		}
		v, err := s.readVariable(table, seen)
		if err != nil {
			return err
		}
		if err := s.readCharacteristic(table, v, len(list.children)); err != nil {
			return err
		}
		s.Variables, s.sections = append(s.Variables, v), append(s.sections, table)
	}
	return nil
}

func (s *Study) readVariable(table section, seen map[string]*item) (v Variable, err error) {
	if err := table.allowOnly(variableKeys); err != nil {
		return v, err
	}
	if v.Name, err = s.newName(table.get("name"), seen); err != nil {
		return v, table.blame("name", err)
	}
	switch hasData, isKnown := table.has("data"), table.has("distribution"); {
	case hasData && isKnown:
		err = table.blame("distribution", errors.New("cannot be given with data; remove one, or list the families to fit under families"))
	case hasData:
		v.Data, err = s.readData(table)
		s.warnOfPercentage(table)
	case isKnown:
		v.Known, err = s.readKnown(table)
		s.warnOfPercentage(table)
	default:
		err = table.blame("", errors.New(`needs either data = "file.csv" or a distribution, such as distribution = "normal"`))
	}
	return v, err
}

func (s *Study) warnOfPercentage(table section) {
	const implausible = 2
	if it := table.get("cov"); it != nil {
		if cov, err := it.asNumber(); err == nil && cov > implausible {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: cov = %g is %.6g%%; for %g%%, write %.6g", table.label, cov, 100*cov, cov, cov/100))
		}
	}
}

// readCharacteristic is for the variable that is about to be added.
func (s *Study) readCharacteristic(table section, v Variable, variables int) error {
	if !table.has("characteristic") {
		return nil
	}
	if s.Analysis.Characteristic == nil {
		s.Analysis.Characteristic = slices.Repeat([]float64{math.NaN()}, variables)
	}
	value, it := &s.Analysis.Characteristic[len(s.Variables)], table.get("characteristic")
	if it.kind != unstable.Table {
		return table.read(bind("characteristic", value, (*item).asNumber))
	}
	if len(it.children) != 1 || it.get("fractile") == nil {
		return table.blame("characteristic", errors.New("must be a number, or a fractile such as {fractile = 0.05}"))
	}
	p, err := it.get("fractile").asFraction()
	if err != nil {
		return table.blame("characteristic", fmt.Errorf("fractile %w", err))
	}
	if v.Known != nil { // no method that takes data gives partial factors, as the run will warn
		*value = v.Known.Quantile(p)
	}
	return nil
}

func (s *Study) newName(it *item, seen map[string]*item) (string, error) {
	if it == nil {
		return "", errors.New(`is missing; add one, such as name = "R"`)
	}
	name, err := it.asText()
	if err != nil {
		return "", err
	}
	if first := seen[name]; first != nil {
		return "", fmt.Errorf("is already used on line %d; choose another name", s.root.file.line(first.offset))
	}
	if _, clash := s.constants[name]; clash {
		return "", errors.New("is also in [constants]; rename or remove one")
	}
	seen[name] = it
	return name, formula.CheckName(name)
}

// placement is a variable's shift and physical bounds, nil where not given.
type placement struct {
	shift    float64
	min, max *float64
}

func readPlacement(table section) (p placement, err error) {
	err = table.read(
		bind("shift", &p.shift, (*item).asNumber),
		bind("min", &p.min, (*item).asBound),
		bind("max", &p.max, (*item).asBound),
	)
	if err == nil && p.min != nil && p.max != nil && *p.min >= *p.max {
		err = table.blame("max", table.get("max").mustBe(fmt.Sprintf("above min (%g)", *p.min)))
	}
	return p, err
}

// bounds returns min and max, or the given stand-ins.
func (p placement) bounds(low, high float64) (float64, float64) {
	if p.min != nil {
		low = *p.min
	}
	if p.max != nil {
		high = *p.max
	}
	return low, high
}
