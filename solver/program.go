package solver

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// Where a run's output goes, in its folder.
const (
	stdoutName = "stdout.txt"
	stderrName = "stderr.txt"
)

// program turns a point into a run's folder, and that folder into results.
type program struct {
	Settings
	command  []template
	files    []file
	formats  []numberFormat
	readers  []reader
	unused   []string // inputs and constants that reach the program nowhere
	identity string   // a hash of all that decides the results
}

type file struct {
	name    string
	mode    fs.FileMode
	content template
}

func newProgram(settings Settings) (*program, error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	p := &program{Settings: settings}
	words, err := newVocabulary(&settings)
	if err != nil {
		return nil, err
	}
	for _, step := range []func(*vocabulary) error{p.loadFiles, p.loadCommand, p.loadFormats} {
		if err := step(words); err != nil {
			return nil, err
		}
	}
	if p.readers, err = newReaders(&settings); err != nil {
		return nil, err
	}
	p.identity, err = p.hash()
	return p, err
}

func (p *program) loadFiles(words *vocabulary) error {
	for i, path := range slices.Concat(p.Templates, p.Files) {
		setting, isTemplate := "Files", i < len(p.Templates)
		if isTemplate {
			setting = "Templates"
		}
		f, err := loadFile(path)
		if err == nil && (p.hasFile(f.name) || f.name == stdoutName || f.name == stderrName) {
			err = fmt.Errorf("a run's folder has another file named %s; rename this one", f.name)
		}
		if err == nil && isTemplate {
			f.content, err = words.parse(f.content.literals[0])
		}
		if err != nil {
			return invalid.Input(setting, fmt.Errorf("%s: %w", path, err))
		}
		p.files = append(p.files, f)
	}
	return nil
}

func loadFile(path string) (file, error) {
	const largest = 1 << 30
	info, err := os.Stat(path)
	if err != nil {
		return file{}, errors.Unwrap(err)
	}
	if !info.Mode().IsRegular() || info.Size() > largest {
		return file{}, errors.New("is not a plain file of at most 1 GiB; have the program read it from where it is")
	}
	content, err := os.ReadFile(path)
	return file{name: filepath.Base(path), mode: info.Mode().Perm() | 0o600, content: template{literals: []string{string(content)}}}, err
}

func (p *program) hasFile(name string) bool {
	return slices.ContainsFunc(p.files, func(f file) bool { return f.name == name })
}

func (p *program) loadCommand(words *vocabulary) error {
	p.Command = slices.Clone(p.Command)
	// A path is from the present folder, unless it names a file copied to the run's.
	if name := p.Command[0]; p.hasFile(filepath.Clean(name)) {
		p.Command[0] = "." + string(filepath.Separator) + filepath.Clean(name)
	} else if filepath.Base(name) != name {
		var err error
		if p.Command[0], err = filepath.Abs(name); err != nil {
			return invalid.Input("Command", err)
		}
	}
	for _, arg := range p.Command {
		t, err := words.parse(arg)
		if err != nil {
			return invalid.Input("Command", err)
		}
		p.command = append(p.command, t)
	}
	return nil
}

// findLocally checks that this machine has the program, and fixes its path.
func (p *program) findLocally() error {
	if p.hasFile(filepath.Clean(p.Command[0])) {
		return nil
	}
	path, err := exec.LookPath(p.Command[0])
	if err != nil {
		return invalid.Input("Command", fmt.Errorf("cannot run %q; install it, or give its path, with each argument as a separate item: %w",
			p.Command[0], errors.Unwrap(err)))
	}
	p.command[0] = template{literals: []string{path}}
	return nil
}

func (p *program) loadFormats(words *vocabulary) error {
	for _, input := range p.Inputs {
		format, err := parseFormat(input)
		if err != nil {
			return err
		}
		if p.Persistent && (words.used[input.Name] || input.Format != "") {
			return invalid.Input("Persistent", fmt.Errorf("workers get %s on their standard input, so it can have no {{gap}} or format", input.Name))
		}
		if p.formats = append(p.formats, format); !words.used[input.Name] && !p.Persistent {
			p.unused = append(p.unused, input.Name)
		}
	}
	if len(p.unused) == len(p.Inputs) {
		return invalid.Input("Templates", fmt.Errorf("no template or argument holds a variable, such as {{%s}}, so every run would be the same", p.unused[0]))
	}
	for _, name := range slices.Sorted(maps.Keys(p.Constants)) {
		if !words.used[name] {
			p.unused = append(p.unused, name)
		}
	}
	return nil
}

var scriptEndings = []string{".py", ".m", ".sh", ".jl", ".r", ".rb", ".pl", ".js", ".tcl", ".bat", ".ps1"}

// hash covers the command, the files, the formats and the outputs, and the content
// of a program or script that the command names by its full path. What it covers
// is part of the journal's format: a change would strand stored runs.
func (p *program) hash() (string, error) {
	h := sha256.New()
	for i, t := range p.command {
		arg := t.literals[0]
		if !filepath.IsAbs(arg) || i > 0 && !slices.Contains(scriptEndings, strings.ToLower(filepath.Ext(arg))) {
			fmt.Fprintf(h, "argument %q %d\n", t.literals, t.gaps)
			continue
		}
		// By content and not by place, so that a study's folder can be moved.
		script, err := os.Open(arg)
		if err != nil { // it may exist only on a cluster's nodes
			fmt.Fprintf(h, "argument %q %d\n", t.literals, t.gaps)
			continue
		}
		fmt.Fprintf(h, "script %q\n", filepath.Base(arg))
		_, err = io.Copy(h, script)
		if script.Close(); err != nil {
			return "", invalid.Input("Command", err)
		}
	}
	for _, f := range p.files {
		fmt.Fprintf(h, "file %q %q %d\n", f.name, f.content.literals, f.content.gaps)
	}
	for i, input := range p.Inputs {
		fmt.Fprintf(h, "input %q %q\n", input.Name, p.formats[i].verb)
	}
	for _, output := range p.Outputs {
		fmt.Fprintf(h, "output %q %q\n", output.File, output.Pattern)
		if p.Persistent {
			fmt.Fprintf(h, "named %q\n", output.Name)
		}
	}
	fmt.Fprintf(h, "failure text %q\n", p.FailureText)
	return hex.EncodeToString(h.Sum(nil)[:8]), nil
}

// prepare writes the files for the point x to a folder, and returns the command.
func (p *program) prepare(folder string, x []float64) ([]string, error) {
	values, err := p.format(x)
	if err != nil {
		return nil, err
	}
	for _, f := range p.files {
		if err := writeFile(filepath.Join(folder, f.name), f.content.fill(values), f.mode); err != nil {
			return nil, err
		}
	}
	return p.arguments(values), nil
}

func (p *program) format(x []float64) (values []string, err error) {
	values = make([]string, len(x))
	for i, value := range x {
		if values[i], err = p.formats[i].write(p.Inputs[i].Name, value); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (p *program) arguments(values []string) (args []string) {
	for _, t := range p.command {
		args = append(args, t.fill(values))
	}
	return args
}

func writeFile(path, content string, mode fs.FileMode) error {
	if mode&0o111 != 0 {
		// A process forked while a script is open for writing makes it "busy".
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	return os.WriteFile(path, []byte(content), mode)
}

// environment returns the variables that a run gets besides ours.
func (p *program) environment() []string {
	if p.Cores == 0 {
		return nil
	}
	return []string{"OMP_NUM_THREADS=" + strconv.Itoa(p.Cores)}
}
