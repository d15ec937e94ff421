package output

import (
	"fmt"
	"io"
	"strconv"

	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// TrialText writes a dry run for people.
func TrialText(w io.Writer, t analysis.Trial) error {
	var p page
	var point, written, read [][]string
	for _, c := range t.Point {
		point = append(point, []string{c.Name, precise(c.Value), c.Basis})
	}
	for _, line := range t.Written {
		written = append(written, []string{fmt.Sprintf("%s:%d", line.File, line.Number), line.Text})
	}
	for _, r := range t.Readings {
		source := fmt.Sprintf("from %q", r.Text)
		if r.Matches > 1 {
			source += fmt.Sprintf(", the last of %d matches", r.Matches)
		}
		read = append(read, []string{r.Name, precise(r.Value), source})
	}
	p.part("Dry run at", point)
	if len(t.Command) > 0 {
		p.heading(fmt.Sprintf("Command  %q", t.Command))
	}
	if t.Folder != "" {
		p.line("Folder   " + t.Folder)
	}
	p.part("Written", written)
	p.part("Read", read)
	p.heading("g = " + format.Value(t.G))
	return p.writeTo(w)
}

// part writes a table under a heading, unless it is empty.
func (p *page) part(heading string, rows [][]string) {
	if len(rows) > 0 {
		p.heading(heading)
		p.table(rows)
	}
}

func precise(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

type trialJSON struct {
	Format   int                    `json:"format"`
	Point    map[string]number      `json:"point"`
	Command  []string               `json:"command,omitempty"`
	Folder   string                 `json:"folder,omitempty"`
	Written  []lineJSON             `json:"written,omitempty"`
	Outputs  map[string]readingJSON `json:"outputs,omitempty"`
	G        number                 `json:"g"`
	Warnings []string               `json:"warnings"`
}

type lineJSON struct {
	File   string `json:"file"`
	Number int    `json:"line"`
	Text   string `json:"text"`
}

type readingJSON struct {
	Value   number `json:"value"`
	Text    string `json:"text"`
	Matches int    `json:"matches"`
}

// TrialJSON writes a dry run on one line.
func TrialJSON(w io.Writer, t analysis.Trial) error {
	trial := trialJSON{
		Format: version, Point: map[string]number{}, Command: t.Command, Folder: t.Folder,
		Outputs: map[string]readingJSON{}, G: number(t.G), Warnings: list(t.Warnings),
	}
	for _, c := range t.Point {
		trial.Point[c.Name] = number(c.Value)
	}
	for _, line := range t.Written {
		trial.Written = append(trial.Written, lineJSON(line))
	}
	for _, r := range t.Readings {
		trial.Outputs[r.Name] = readingJSON{number(r.Value), r.Text, r.Matches}
	}
	return encoder(w).Encode(trial)
}
