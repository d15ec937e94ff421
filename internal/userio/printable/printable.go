// Package printable keeps users' text from commanding a terminal.
package printable

import (
	"strings"
	"unicode"
)

// Text replaces control characters other than line ends and tabs.
func Text(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
