package solver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/solver/internal/proctree"
)

// local runs each point as a process of this machine.
type local struct {
	*program
	active string // holds the folders of the runs under way
}

func (l *local) run(ctx context.Context, points [][]float64, finish func(int, attempt) error) error {
	return l.share(ctx, len(points), func(_, k int) error {
		return l.retry(func() attempt { return l.attempt(ctx, points[k]) }, func(a attempt) error { return finish(k, a) })
	})
}

func (l *local) close() error { return nil }

// share calls run for each of n points, as many at a time as are allowed. After
// an error it starts no more, but lets those under way finish.
func (p *program) share(ctx context.Context, n int, run func(worker, k int) error) error {
	width := p.Parallel
	if width == 0 {
		width = max(1, pfail.Workers(ctx)/max(1, p.Cores))
	}
	return parallel.Blocks(pfail.WithWorkers(ctx, width), n, 1, func(worker, k, _ int) error { return run(worker, k) })
}

// retry hands finish the first attempt that does not fail, or else the last.
func (p *program) retry(try func() attempt, finish func(attempt) error) error {
	for tries := 0; ; tries++ {
		a := try()
		if !a.runFailed() || tries == p.Retries {
			return finish(a)
		}
		a.discard()
	}
}

func (l *local) attempt(ctx context.Context, x []float64) (a attempt) {
	if a.folder, a.err = os.MkdirTemp(l.active, ""); a.err != nil {
		return a
	}
	if a.command, a.err = l.prepare(a.folder, x); a.err != nil {
		return a
	}
	if a.err = l.execute(ctx, a.folder, a.command); a.err == nil {
		a.readings, a.err = l.collect(a.folder)
	}
	return a
}

func (l *local) execute(ctx context.Context, folder string, args []string) error {
	limited, cancel := l.limit(ctx)
	defer cancel()
	command := l.process(limited, folder, args)
	stdout, err := os.Create(filepath.Join(folder, stdoutName))
	if err != nil {
		return err
	}
	defer stdout.Close()
	stderr, err := os.Create(filepath.Join(folder, stderrName))
	if err != nil {
		return err
	}
	defer stderr.Close()
	command.Stdout, command.Stderr = stdout, stderr
	err = command.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); exited || err != nil && limited.Err() != nil {
		return l.explain(ctx, limited, folder, fmt.Sprintf("ended with %v", err))
	}
	return err
}

// limit returns the context of one run.
func (p *program) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if p.Timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, p.Timeout)
}

func (p *program) process(ctx context.Context, folder string, args []string) *exec.Cmd {
	command := proctree.Command(ctx, args[0], args[1:]...)
	command.Dir = folder
	command.Env = append(command.Environ(), p.environment()...)
	return command
}

// explain says why a run ended early. Being interrupted is not the run's failure.
func (p *program) explain(ctx, limited context.Context, folder, otherwise string) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case limited.Err() != nil:
		return &RunError{Reason: fmt.Sprintf("did not finish in %v", p.Timeout)}
	}
	return &RunError{Reason: otherwise + lastWords(filepath.Join(folder, stderrName))}
}

// lastWords quotes the last line of a file, if it has one.
func lastWords(path string) string {
	const most = 200
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	_, _ = file.Seek(-most, io.SeekEnd) // a shorter file is read from its start
	tail, _ := io.ReadAll(io.LimitReader(file, most))
	if tail = bytes.TrimSpace(tail); len(tail) == 0 {
		return ""
	}
	return fmt.Sprintf(", saying %q", tail[bytes.LastIndexByte(tail, '\n')+1:])
}
