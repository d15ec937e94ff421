package formula

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/pfail/pfail"
)

// Error is a fault in the text of a formula. It matches pfail.ErrInvalid.
type Error struct {
	Line, Column int    // from 1; columns count characters
	Message      string // the fault and its mend
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Unwrap returns pfail.ErrInvalid.
func (e *Error) Unwrap() error { return pfail.ErrInvalid }

func errorAt(source string, offset int, message string) *Error {
	before := source[:offset]
	return &Error{
		Line:    1 + strings.Count(before, "\n"),
		Column:  1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]),
		Message: message,
	}
}
