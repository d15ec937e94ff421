package solver

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pfail/pfail/solver/internal/journal"
)

// pool runs points on long-lived processes, a line in and a line out.
type pool struct {
	*program
	active string
	mutex  sync.Mutex
	idle   []*worker
}

type worker struct {
	folder   string
	command  []string
	input    io.WriteCloser
	lines    chan string // closed when the process has ended
	kill     context.CancelFunc
	killed   bool
	requests int
	checked  int64 // bytes of the standard error that held no failure text
}

func (p *pool) run(ctx context.Context, points [][]float64, finish func(int, attempt) error) error {
	return p.share(ctx, len(points), func(_, k int) error {
		return p.retry(func() attempt { return p.attempt(ctx, points[k]) }, func(a attempt) error { return finish(k, a) })
	})
}

// attempt ends a worker whose run fails, since its state is then in doubt.
func (p *pool) attempt(ctx context.Context, x []float64) attempt {
	w, err := p.take()
	if err != nil {
		return attempt{err: err}
	}
	readings, err := p.ask(ctx, w, x)
	if err == nil {
		err = p.checkStderr(w)
	}
	if err != nil {
		w.stop(0)
		return attempt{folder: w.folder, command: w.command, err: err}
	}
	if w.killed { // just as it replied; the next point must not be blamed for that
		w.stop(0)
		return attempt{folder: w.folder, command: w.command, readings: readings}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, w)
	return attempt{command: w.command, readings: readings}
}

func (p *pool) take() (*worker, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return p.start()
	}
	w := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return w, nil
}

func (p *pool) start() (w *worker, err error) {
	w = &worker{lines: make(chan string)}
	if w.folder, err = os.MkdirTemp(p.active, ""); err != nil {
		return nil, err
	}
	if w.command, err = p.prepare(w.folder, nil); err != nil {
		return nil, err
	}
	stderr, err := os.Create(filepath.Join(w.folder, stderrName))
	if err != nil {
		return nil, err
	}
	defer stderr.Close()
	log, err := os.Create(filepath.Join(w.folder, stdoutName))
	if err != nil {
		return nil, err
	}
	life, kill := context.WithCancel(context.Background())
	process := p.process(life, w.folder, w.command)
	replies, output := io.Pipe()
	process.Stdout, process.Stderr, w.kill = output, stderr, kill
	if w.input, err = process.StdinPipe(); err == nil {
		err = process.Start()
	}
	if err != nil {
		kill()
		log.Close()
		return nil, err
	}
	go func() { output.CloseWithError(process.Wait()) }()
	go w.listen(replies, log)
	return w, nil
}

// listen passes on whole lines, and logs those that are not results.
func (w *worker) listen(replies io.Reader, log *os.File) {
	defer close(w.lines)
	defer log.Close()
	reader := bufio.NewReader(replies)
	for {
		line, err := reader.ReadString('\n')
		if !strings.HasPrefix(line, "result ") {
			_, _ = log.WriteString(line) // only an aid to the user
		}
		if err != nil {
			return
		}
		w.lines <- line
	}
}

func (p *pool) ask(ctx context.Context, w *worker, x []float64) ([]Reading, error) {
	limited, cancel := p.limit(ctx)
	defer cancel()
	spare := context.AfterFunc(limited, w.kill)
	defer func() { w.killed = !spare() }()
	w.requests++
	id := strconv.Itoa(w.requests)
	// A worker that cannot be written to has ended, which shows below.
	go w.input.Write(append(journal.AppendNumbers([]byte(id+" "), x), '\n')) //nolint:errcheck
	for line := range w.lines {
		if err := p.findFailureText([]byte(line), stdoutName); err != nil {
			return nil, err
		}
		switch fields := strings.Fields(line); {
		case len(fields) < 2 || fields[1] != id:
		case fields[0] == "result":
			return p.parseReply(fields[2:])
		case fields[0] == "error":
			return nil, &RunError{Reason: fmt.Sprintf("reported %.200q", strings.Join(fields[2:], " "))}
		}
	}
	return nil, p.explain(ctx, limited, w.folder, "ended without a reply")
}

// checkStderr looks for failure text in what a worker wrote since its last reply.
func (p *pool) checkStderr(w *worker) error {
	if len(p.FailureText) == 0 {
		return nil
	}
	file, err := os.Open(filepath.Join(w.folder, stderrName))
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := io.ReadAll(io.NewSectionReader(file, w.checked, math.MaxInt64-w.checked))
	w.checked += int64(len(text))
	return cmp.Or(err, p.findFailureText(text, stderrName))
}

func (p *pool) parseReply(fields []string) ([]Reading, error) {
	if len(fields) != len(p.Outputs) {
		return nil, &RunError{Reason: fmt.Sprintf("replied with %d values for %d outputs", len(fields), len(p.Outputs))}
	}
	readings := make([]Reading, len(fields))
	for i, text := range fields {
		value, err := parseNumber(p.Outputs[i].Name, text)
		if err != nil {
			return nil, err
		}
		readings[i] = Reading{Name: p.Outputs[i].Name, Value: value, Text: text, Matches: 1}
	}
	return readings, nil
}

// stop gives the process some time to end by itself, and waits until it has.
func (w *worker) stop(grace time.Duration) {
	w.input.Close()
	defer time.AfterFunc(grace, w.kill).Stop()
	for range w.lines { //nolint:revive // drained, so that listen can end
	}
	w.kill()
}

func (p *pool) close() (err error) {
	var group sync.WaitGroup
	for _, w := range p.idle {
		group.Go(func() { w.stop(2 * time.Second) })
	}
	group.Wait()
	for _, w := range p.idle {
		err = cmp.Or(err, os.RemoveAll(w.folder))
	}
	p.idle = nil
	return err
}
