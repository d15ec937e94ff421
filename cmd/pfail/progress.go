package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/pfail/pfail"
)

// progressBar draws on one line of a terminal, once work has taken a while.
type progressBar struct {
	terminal io.Writer
	due      time.Time
	width    int // of the line on show
}

// withProgressBar shows progress if standard error is a terminal.
func withProgressBar(ctx context.Context) (context.Context, *progressBar) {
	bar := &progressBar{terminal: os.Stderr, due: time.Now().Add(500 * time.Millisecond)}
	if info, err := os.Stderr.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return ctx, bar
	}
	return pfail.WithProgress(ctx, bar.show), bar
}

func (b *progressBar) show(p pfail.Progress) {
	const cells = 20
	if time.Now().Before(b.due) {
		return
	}
	b.due = time.Now().Add(100 * time.Millisecond)
	line := p.Stage
	if p.Total > 0 {
		full := cells * min(p.Done, p.Total) / p.Total
		line += fmt.Sprintf(" [%s%s] %d/%d", strings.Repeat("#", full), strings.Repeat("-", cells-full), p.Done, p.Total)
	}
	fmt.Fprintf(b.terminal, "\r%-*s", b.width, line)
	b.width = len(line)
}

// clear makes way for other output.
func (b *progressBar) clear() {
	if b.width > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.width, "")
		b.width = 0
	}
}
