package formula

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	endOfLine
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind   tokenKind
	text   string
	number float64
	offset int
}

func (t token) String() string {
	switch t.kind {
	case endOfText:
		return "the end of the formula"
	case endOfLine:
		return "the end of the line"
	default:
		return strconv.Quote(t.text)
	}
}

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

// Subscripts belong to a name; superscripts do not, as they read as powers.
func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r >= '₀' && r <= '₉'
}

func nameLength(text string) int {
	if n := strings.IndexFunc(text, func(r rune) bool { return !continuesName(r) }); n >= 0 {
		return n
	}
	return len(text)
}

// CheckName says why name cannot stand for a variable or a constant.
func CheckName(name string) error {
	if first, _ := utf8.DecodeRuneInString(name); !startsName(first) || nameLength(name) != len(name) {
		return fmt.Errorf("%q cannot be used in a formula; start with a letter and use only letters, digits and _", name)
	}
	if _, isFunction := functions[name]; isFunction || name == "pi" {
		return fmt.Errorf("%q is reserved in formulas; choose another name", name)
	}
	return nil
}

// lex splits source into tokens. It leaves out the ends of lines that are empty
// or continue, and the end of the last.
func lex(source string) ([]token, error) {
	tokens := make([]token, 0, len(source)/3+2)
	brackets, mayEnd := 0, false
	for offset := 0; offset < len(source); {
		rest := source[offset:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '#':
			comment, _, _ := strings.Cut(rest, "\n")
			size = len(comment)
		case r == '\n' && brackets == 0 && mayEnd:
			tokens, mayEnd = append(tokens, token{kind: endOfLine, offset: offset}), false
		case !unicode.IsSpace(r):
			t, err := scan(rest, r)
			if err != nil {
				return nil, errorAt(source, offset, err.Error())
			}
			switch t.text {
			case "(":
				brackets++
			case ")":
				brackets--
			}
			t.offset, size, mayEnd = offset, len(t.text), t.kind != symbolToken || t.text == ")"
			tokens = append(tokens, t)
		}
		offset += size
	}
	if n := len(tokens); n > 0 && tokens[n-1].kind == endOfLine {
		tokens = tokens[:n-1]
	}
	return append(tokens, token{offset: len(strings.TrimRightFunc(source, unicode.IsSpace))}), nil
}

func scan(text string, first rune) (token, error) {
	if startsName(first) {
		return token{kind: nameToken, text: text[:nameLength(text)]}, nil
	}
	if first == '.' || first >= '0' && first <= '9' {
		return scanNumber(text)
	}
	switch pair := text[:min(2, len(text))]; pair {
	case "**":
		return token{}, errors.New(`"**" is not an operator; write a power with ^`)
	case "<=", ">=", "==", "!=":
		return token{kind: symbolToken, text: pair}, nil
	}
	if strings.ContainsRune("+-*/^(),?:<>=", first) {
		return token{kind: symbolToken, text: text[:1]}, nil
	}
	return token{}, fmt.Errorf("%q has no meaning in a formula; %s", string(first), mendFor(first))
}

func mendFor(r rune) string {
	for _, m := range []struct{ characters, mend string }{
		{"[]{}", "use round brackets"},
		{"−–—", "write a minus with -"},
		{"×·⋅", "write a product with *"},
		{"²³", "write a power with ^"},
		{"≤≥≠!", "compare with <, <=, >, >=, == or !="},
		{"&|", "combine conditions with min (and) or max (or), and take magnitudes with abs"},
		{";", "put each definition on a line of its own, and commas between arguments"},
	} {
		if strings.ContainsRune(m.characters, r) {
			return m.mend
		}
	}
	return "the operators are + - * / ^, comparisons and c ? a : b"
}

func scanNumber(text string) (token, error) {
	after := func(from int, set string) int { return len(text) - len(strings.TrimLeft(text[from:], set)) }
	end := after(0, "0123456789.")
	if end < len(text) && (text[end] == 'e' || text[end] == 'E') {
		digits := end + 1
		if digits < len(text) && (text[digits] == '+' || text[digits] == '-') {
			digits++
		}
		if last := after(digits, "0123456789"); last > digits {
			end = last
		}
	}
	text = text[:end]
	number, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrRange) {
		return token{}, fmt.Errorf("%s is too large; numbers end at 1.79e308", text)
	}
	if err != nil {
		return token{}, fmt.Errorf("%q is not a number; write one like 2.5 or 1e-3", text)
	}
	return token{kind: numberToken, text: text, number: number}, nil
}
