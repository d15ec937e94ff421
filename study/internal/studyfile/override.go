package studyfile

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// A key of [analysis] and its field in Go differ only in case and underscores.
func spellsField(key, field string) bool {
	return strings.EqualFold(strings.ReplaceAll(key, "_", ""), field)
}

// KeyOf returns the key of [analysis] for a field of the library's settings, or "".
func KeyOf(field string) string {
	for _, key := range analysisKeyNames() {
		if fieldOf(key) == field {
			return key
		}
	}
	return ""
}

func fieldOf(key string) string {
	field, _ := reflect.TypeFor[Analysis]().FieldByNameFunc(func(name string) bool { return spellsField(key, name) })
	return field.Name
}

// Override returns a copy of the study in which the keys that are set in a replace its
// own. Errors then name their fields, not a line of the file.
func (s *Study) Override(a Analysis) (*Study, error) {
	if err := a.checkUnreadKeys(); err != nil {
		return nil, err
	}
	c := *s
	if c.overrides = a.Given(); a.TargetPF != 0 || a.TargetBeta != 0 {
		c.Analysis.TargetPF, c.Analysis.TargetBeta = 0, 0
	}
	for _, key := range c.overrides {
		reflect.ValueOf(&c.Analysis).Elem().FieldByName(fieldOf(key)).Set(reflect.ValueOf(a).FieldByName(fieldOf(key)))
	}
	return &c, c.checkCounts()
}

// checkUnreadKeys checks those that no estimator does, for settings that no file was read for.
func (a Analysis) checkUnreadKeys() error {
	switch {
	case a.TargetPF != 0 && a.TargetBeta != 0:
		return invalid.Input("TargetBeta", errors.New("a target pf is given too; keep one of them"))
	case !(a.TargetPF >= 0 && a.TargetPF < 1):
		return invalid.Value("TargetPF", a.TargetPF, "above 0 and below 1")
	case !(a.TargetBeta >= 0 && a.TargetBeta <= largestBeta):
		return invalid.Value("TargetBeta", a.TargetBeta, fmt.Sprintf("above 0 and at most %d", largestBeta))
	case !slices.Contains([]string{"", "corrected", "published"}, a.Posterior):
		return invalid.Input("Posterior", fmt.Errorf(`must be "corrected" or "published", not %q`, a.Posterior))
	}
	return nil
}

// Overrides reports whether a key of [analysis] was set from Go.
func (s *Study) Overrides(key string) bool { return slices.Contains(s.overrides, key) }

// SpellLike lists keys as fields if the given key was set from Go, and otherwise as they are.
func (s *Study) SpellLike(key string, keys []string) string {
	if s.Overrides(key) {
		keys = slices.Clone(keys)
		for i := range keys {
			keys[i] = fieldOf(keys[i])
		}
	}
	return strings.Join(keys, ", ")
}

// AsGiven lists keys of [analysis] in the way that each was given: in the file, or from Go.
func (s *Study) AsGiven(keys []string) string {
	var own, lists []string
	for _, key := range keys {
		switch {
		case s.Overrides(key):
			lists = append(lists, "Settings."+fieldOf(key))
		case s.Path == "":
			own = append(own, fieldOf(key))
		default:
			own = append(own, key)
		}
	}
	if len(own) > 0 {
		lists = append(lists, "the study's "+strings.Join(own, ", "))
	}
	return strings.Join(lists, ", ")
}

// Changes tells what a report's reader would not find in the study's source.
func (s *Study) Changes() (changes []string) {
	if s.Model != nil {
		changes = append(changes, "The limit state is a Go model.")
	}
	for _, key := range s.overrides {
		changes = append(changes, fmt.Sprintf("%s = %v", key, reflect.ValueOf(s.Analysis).FieldByName(fieldOf(key))))
	}
	return changes
}
