// Package version names the build of pfail.
package version

import (
	"runtime"
	"runtime/debug"
)

// String returns pfail's release or commit, the compiler and the platform. In a program
// that imports the library, the first is the version that it requires.
func String() string {
	const module = "github.com/pfail/pfail"
	release := "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" {
				release = m.Version
			}
		}
	}
	return release + " " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH
}
