package studyfile

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/solver"
)

var solverKeys = []string{
	"command", "templates", "files", "formats", "failure_text", "workdir", "timeout",
	"retries", "parallel", "cores", "on_failure", "persistent", "output", "slurm",
}

// readSolver only describes the solver: its files are read when it is opened.
func (s *Study) readSolver() error {
	table, err := s.root.table("solver")
	if err != nil || !s.root.has("solver") {
		return err
	}
	if err := table.allowOnly(solverKeys); err != nil {
		return err
	}
	name := filepath.Base(s.Path)
	settings := &solver.Settings{Constants: s.constants, Workdir: strings.TrimSuffix(name, filepath.Ext(name)) + "-runs"}
	var onFailure string
	if err := table.read(
		bindList("command", &settings.Command, (*item).asText),
		bindList("templates", &settings.Templates, (*item).asPath),
		bindList("files", &settings.Files, (*item).asPath),
		bindList("failure_text", &settings.FailureText, (*item).asWord),
		bind("workdir", &settings.Workdir, (*item).asPath),
		bind("timeout", &settings.Timeout, (*item).asDuration),
		bind("retries", &settings.Retries, (*item).asCountOrZero),
		bind("parallel", &settings.Parallel, (*item).asCount),
		bind("cores", &settings.Cores, (*item).asCount),
		bind("on_failure", &onFailure, oneOf("stop", "count_as_failure")),
		bind("persistent", &settings.Persistent, (*item).asBool),
	); err != nil {
		return err
	}
	settings.CountFailedRuns, s.Solver = onFailure == "count_as_failure", settings
	for _, step := range []func(section) error{s.placeSolver, s.readFormats, s.readOutputs, s.readSlurm} {
		if err := step(table); err != nil {
			return err
		}
	}
	return nil
}

// placeSolver turns paths from the study into paths from the working directory.
func (s *Study) placeSolver(table section) (err error) {
	if len(s.Solver.Command) == 0 {
		return table.blame("command", errors.New(`is missing; give the program and its arguments, such as command = ["ccx", "-i", "job"]`))
	}
	s.Solver.Workdir = s.resolve(s.Solver.Workdir)
	program, isCopied := s.Solver.Command[0], false
	for _, paths := range [][]string{s.Solver.Templates, s.Solver.Files} {
		for i, path := range paths {
			paths[i], isCopied = s.resolve(path), isCopied || filepath.Base(path) == filepath.Clean(program)
		}
	}
	if isCopied || program == "" || filepath.Base(program) == program {
		return nil
	}
	if s.Solver.Command[0], err = filepath.Abs(s.resolve(program)); err != nil {
		return table.blame("command", err)
	}
	return nil
}

// SolverFiles lists the templates and files, and the program if it is given by a path.
func (s *Study) SolverFiles() []string {
	if s.Solver == nil {
		return nil
	}
	paths := slices.Concat(s.Solver.Templates, s.Solver.Files)
	if filepath.IsAbs(s.Solver.Command[0]) {
		paths = append(paths, s.Solver.Command[0])
	}
	return paths
}

func (s *Study) readFormats(table section) error {
	formats, err := table.table("formats")
	if err != nil {
		return err
	}
	if err := formats.allowOnly(s.Names()); err != nil {
		return err
	}
	for _, v := range s.Variables {
		input := solver.Input{Name: v.Name}
		if err := formats.read(bind(v.Name, &input.Format, (*item).asWord)); err != nil {
			return err
		}
		s.Solver.Inputs = append(s.Solver.Inputs, input)
	}
	return nil
}

func (s *Study) readOutputs(table section) error {
	list := table.get("output")
	if list == nil || list.kind != unstable.ArrayTable && list.kind != unstable.Array || len(list.children) == 0 ||
		slices.ContainsFunc(list.children, func(it *item) bool { return it.kind != unstable.Table }) {
		return table.blame("output", errors.New("add a [[solver.output]] table, in double brackets, for each number that the solver gives"))
	}
	seen := map[string]*item{}
	for i, v := range s.Variables {
		seen[v.Name] = s.sections[i].get("name")
	}
	for _, it := range list.children {
		table := section{item: it, file: table.file, label: "[[solver.output]]"}
		output, err := s.readOutput(table, seen)
		if err != nil {
			return err
		}
		s.Solver.Outputs, s.outputs = append(s.Solver.Outputs, output), append(s.outputs, table)
	}
	return nil
}

func (s *Study) readOutput(table section, seen map[string]*item) (output solver.Output, err error) {
	if err := table.allowOnly([]string{"name", "file", "pattern"}); err != nil {
		return output, err
	}
	if output.Name, err = s.newName(table.get("name"), seen); err != nil {
		return output, table.blame("name", err)
	}
	if !table.has("pattern") && !s.Solver.Persistent {
		return output, table.blame("pattern", errors.New(`is missing; add one with a group around the number, such as pattern = 'tip\s+(\S+)'`))
	}
	err = table.read(bind("file", &output.File, (*item).asPath), bind("pattern", &output.Pattern, (*item).asWord))
	return output, err
}

var slurmKeys = []string{"partition", "account", "time", "memory", "options", "max_array", "poll", "file_wait"}

func (s *Study) readSlurm(parent section) error {
	table, err := parent.table("slurm")
	if err != nil || !parent.has("slurm") {
		return err
	}
	if err := table.allowOnly(slurmKeys); err != nil {
		return err
	}
	slurm := new(solver.Slurm)
	s.Solver.Slurm = slurm
	return table.read(
		bind("partition", &slurm.Partition, (*item).asWord),
		bind("account", &slurm.Account, (*item).asWord),
		bind("time", &slurm.Time, (*item).asDuration),
		bind("memory", &slurm.Memory, (*item).asWord),
		bindList("options", &slurm.Options, (*item).asWord),
		bind("max_array", &slurm.MaxArray, (*item).asCount),
		bind("poll", &slurm.Poll, (*item).asDuration),
		bind("file_wait", &slurm.FileWait, (*item).asDuration),
	)
}

// SolverError points the solver's complaint about a setting at its key in the
// study. It returns nil if the setting is not one of the solver's.
func (s *Study) SolverError(input *pfail.InputError) error {
	if s.Solver == nil {
		return nil
	}
	table, _ := s.root.table("solver") // both were checked on loading
	slurm, _ := table.table("slurm")
	switch input.Name {
	case "Format":
		return table.blame("formats", input.Err)
	case "Outputs":
		for i, output := range s.Solver.Outputs {
			if strings.HasPrefix(input.Err.Error(), output.Name+": ") {
				return s.outputs[i].blame("", input.Err)
			}
		}
		return table.blame("output", input.Err)
	}
	field := strings.TrimPrefix(input.Name, "Slurm.")
	matches := func(key string) bool { return spellsField(key, field) }
	if i := slices.IndexFunc(solverKeys, matches); i >= 0 {
		return table.blame(solverKeys[i], input.Err)
	}
	if i := slices.IndexFunc(slurmKeys, matches); i >= 0 && s.Solver.Slurm != nil {
		return slurm.blame(slurmKeys[i], input.Err)
	}
	return nil
}
