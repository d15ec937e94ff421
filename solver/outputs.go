package solver

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// reader finds one output in a run's folder.
type reader struct {
	name, file string
	pattern    *regexp.Regexp
}

func newReaders(s *Settings) ([]reader, error) {
	readers := make([]reader, len(s.Outputs))
	for i, output := range s.Outputs {
		var err error
		if readers[i], err = newReader(output, s.Persistent); err != nil {
			return nil, invalid.Input("Outputs", fmt.Errorf("%s: %w", output.Name, err))
		}
	}
	return readers, nil
}

func newReader(output Output, persistent bool) (r reader, err error) {
	r = reader{name: output.Name, file: cmp.Or(output.File, stdoutName)}
	switch {
	case persistent && (output.File != "" || output.Pattern != ""):
		return r, errors.New("workers reply with their outputs in order, so remove the file and pattern")
	case persistent:
		return r, nil
	case !filepath.IsLocal(r.file):
		return r, fmt.Errorf("%s is outside the run's folder, so runs would read each other's results", r.file)
	}
	if r.pattern, err = regexp.Compile("(?m)" + output.Pattern); err != nil {
		return r, err
	}
	if r.pattern.NumSubexp() != 1 {
		return r, fmt.Errorf(`the pattern needs one group around the number, as in 'tip\s+(\S+)', but has %d`, r.pattern.NumSubexp())
	}
	return r, nil
}

// Reading is what was read for one output.
type Reading struct {
	Name    string
	Value   float64
	Text    string // the match that counted
	Matches int
}

// collect reads a finished run's outputs. It returns a *RunError if they are not
// all there, with those before the first that is missing.
func (p *program) collect(folder string) ([]Reading, error) {
	contents := map[string][]byte{}
	for _, name := range p.filesRead() {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if errors.Is(err, fs.ErrNotExist) {
			return nil, &RunError{Reason: "wrote no " + name}
		}
		if err != nil {
			return nil, err
		}
		if err := p.findFailureText(content, name); err != nil {
			return nil, err
		}
		contents[name] = bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n"))
	}
	var readings []Reading
	for _, r := range p.readers {
		reading, err := r.read(contents[r.file])
		if err != nil {
			return readings, err
		}
		readings = append(readings, reading)
	}
	return readings, nil
}

// filesRead returns the names of the files that decide a run's result.
func (p *program) filesRead() (names []string) {
	if len(p.FailureText) > 0 {
		names = []string{stdoutName, stderrName}
	}
	for _, r := range p.readers {
		if !slices.Contains(names, r.file) {
			names = append(names, r.file)
		}
	}
	return names
}

func (p *program) findFailureText(content []byte, where string) error {
	for _, text := range p.FailureText {
		if bytes.Contains(content, []byte(text)) {
			return &RunError{Reason: fmt.Sprintf("wrote %q to %s", text, where)}
		}
	}
	return nil
}

func (r reader) read(content []byte) (Reading, error) {
	matches := r.pattern.FindAllSubmatchIndex(content, -1)
	if len(matches) == 0 || matches[len(matches)-1][2] < 0 {
		return Reading{}, &RunError{Reason: fmt.Sprintf("wrote nothing to %s that matches the pattern of %s", r.file, r.name)}
	}
	last := matches[len(matches)-1]
	number := content[last[2]:last[3]]
	if cutsNumber(content[:last[2]], number, content[last[3]:]) {
		return Reading{}, invalid.Input("Outputs", fmt.Errorf(`%s: the pattern takes only the part %.40q of the number in %.80q; use (\S+)`,
			r.name, number, content[max(0, last[2]-8):min(len(content), last[3]+8)]))
	}
	value, err := parseNumber(r.name, string(number))
	return Reading{Name: r.name, Value: value, Text: string(content[last[0]:last[1]]), Matches: len(matches)}, err
}

// cutsNumber reports whether a match leaves off an exponent, or starts inside one.
// Digits can rightly adjoin it, in fields of fixed width.
func cutsNumber(before, number, after []byte) bool {
	return len(number) > 0 && (startsWithExponent.Match(after[:min(len(after), 3)]) ||
		endsInExponent.Match(slices.Concat(before[max(0, len(before)-3):], number[:1])))
}

var (
	startsWithExponent = regexp.MustCompile(`^[eEdD][-+]?\d`)
	endsInExponent     = regexp.MustCompile(`[\d.][eEdD]([-+]?\d|[-+])$`)
)

// parseNumber also reads Fortran's 1.0D+03, and its 1.0-103, which has no room
// for the letter.
func parseNumber(name, text string) (float64, error) {
	plain := strings.NewReplacer("D", "E", "d", "e").Replace(strings.TrimSpace(text))
	if sign := strings.LastIndexAny(plain, "+-"); sign > 0 && sign == len(plain)-4 && strings.Contains(plain, ".") && !strings.ContainsAny(plain, "eE") {
		plain = plain[:sign] + "E" + plain[sign:]
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(plain, "xX_") {
		return 0, &RunError{Reason: fmt.Sprintf("gave %.40q for %s, which is not a finite number", text, name)}
	}
	return value, nil
}

func valuesOf(readings []Reading) []float64 {
	values := make([]float64, len(readings))
	for i, reading := range readings {
		values[i] = reading.Value
	}
	return values
}
