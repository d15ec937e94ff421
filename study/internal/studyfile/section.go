package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/spelling"
)

// nowhere is the offset of what the file does not hold.
const nowhere = -1

type file struct {
	path, source    string
	guessedEncoding bool
}

func (f *file) line(offset int) int { return 1 + strings.Count(f.source[:offset], "\n") }

func (f *file) errorAt(offset int, subject string, cause error) error {
	place := f.path
	if offset != nowhere {
		place = fmt.Sprintf("%s, line %d", f.path, f.line(offset))
	}
	if subject != "" {
		place += ": " + subject
	}
	return invalid.Input(place, cause)
}

// section is a table of the file, with what errors call it.
type section struct {
	*item
	file  *file
	label string
}

// blame places an error at the key, or at the table if that lacks the key.
func (s section) blame(key string, cause error) error {
	offset := s.offset
	if it := s.get(key); it != nil {
		offset = it.offset
	}
	if s.label != "" && key != "" {
		return s.file.errorAt(offset, s.label+": "+key, cause)
	}
	return s.file.errorAt(offset, s.label+key, cause)
}

func (s section) has(key string) bool { return s.get(key) != nil }

// table returns a table within s, which is empty if the file has none.
func (s section) table(key string) (section, error) {
	inner := section{item: &item{offset: nowhere}, file: s.file, label: "[" + key + "]"}
	if outer, nested := strings.CutSuffix(s.label, "]"); nested {
		inner.label = outer + "." + key + "]"
	}
	if it := s.get(key); it != nil {
		if it.kind != unstable.Table {
			return inner, s.blame(key, it.mustBe("a table headed "+inner.label))
		}
		inner.item = it
	}
	return inner, nil
}

// allowOnly refuses the first key that is not among known.
func (s section) allowOnly(known []string) error {
	for _, it := range s.children {
		if !slices.Contains(known, it.key) {
			return s.blame(it.key, errors.New("unknown key; "+keyHint(it.key, known)))
		}
	}
	return nil
}

func keyHint(key string, known []string) string {
	switch {
	case slices.Contains(analysisKeyNames(), key):
		return "move it under [analysis]"
	case key == "formula":
		return "move it under [limit_state]"
	case key == "title" || key == "format":
		return "move it to the top of the file"
	default:
		return spelling.Hint(key, known)
	}
}

// setting ties a key to its field.
type setting struct {
	key   string
	isSet bool
	read  func(*item) error
}

func bind[T comparable](key string, field *T, convert func(*item) (T, error)) setting {
	var unset T
	return setting{key: key, isSet: *field != unset, read: func(it *item) (err error) {
		*field, err = convert(it)
		return err
	}}
}

// bindList is bind for a list of texts.
func bindList(key string, field *[]string, convert func(*item) (string, error)) setting {
	return setting{key: key, isSet: *field != nil, read: func(it *item) error {
		if it.kind != unstable.Array {
			return it.mustBe(`a list in brackets, such as ["one", "two"]`)
		}
		for i, element := range it.children {
			text, err := convert(element)
			if err != nil {
				return fmt.Errorf("item %d %w", i+1, err)
			}
			*field = append(*field, text)
		}
		return nil
	}}
}

// read stores each of the settings that the section holds.
func (s section) read(settings ...setting) error {
	for _, setting := range settings {
		if it := s.get(setting.key); it != nil {
			if err := setting.read(it); err != nil {
				return s.blame(setting.key, err)
			}
		}
	}
	return nil
}

// oneOf reads a word that must be among the options.
func oneOf[T ~string](options ...T) func(*item) (T, error) {
	return func(it *item) (T, error) {
		word, err := it.asText()
		if err != nil || slices.Contains(options, T(word)) {
			return T(word), err
		}
		names := make([]string, len(options))
		for i, option := range options {
			names[i] = string(option)
		}
		return "", fmt.Errorf("%q is not known; %s", word, spelling.Hint(word, names))
	}
}
