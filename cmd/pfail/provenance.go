package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"unicode"

	"github.com/pfail/pfail/internal/report"
)

// version names the build: its release or commit, compiler and platform.
func version() string {
	release := "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return release + " " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH
}

func provenance() report.Provenance {
	return report.Provenance{Version: version(), Command: commandLine(os.Args[1:]...)}
}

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
