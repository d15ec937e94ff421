package main

import (
	"os"
	"strings"
	"unicode"
)

// commandLine returns a call of pfail that is safe to paste into a POSIX shell.
func commandLine(args ...string) string {
	line := "pfail"
	for _, arg := range args {
		if arg == "" || strings.ContainsFunc(arg, isShellSpecial) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line += " " + arg
	}
	return line
}

func isShellSpecial(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:=,+", r) && r != os.PathSeparator
}
