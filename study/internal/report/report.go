// Package report writes results as a self-contained HTML page, and as CSV.
package report

import (
	"cmp"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Provenance tells what made a report.
type Provenance struct{ Version, Command string }

// Run writes the page for an outcome of the study, the verdict first.
func Run(w io.Writer, s *studyfile.Study, o analysis.Outcome, p Provenance) error {
	title := "Reliability analysis"
	if s.Path != "" {
		title += " of " + filepath.Base(s.Path)
	}
	page := newPage(cmp.Or(s.Title, title))
	page.verdict(o)
	page.fits(o.Fits)
	page.distribution(o)
	page.families(o)
	page.method(o)
	page.failures(s, o)
	page.sources(o)
	page.record(s, o, p)
	return page.writeTo(w)
}

// Fit writes the page for the families ranked on one column of data.
func Fit(w io.Writer, fit analysis.Fit, p Provenance) error {
	page := newPage("Distribution of " + nameOf(fit))
	page.bestFamily(fit)
	page.fits([]analysis.Fit{fit})
	end := page.section("repeat", "", "To repeat this fit")
	page.provenance(p)
	page.checksums([]analysis.Fit{fit})
	end()
	return page.writeTo(w)
}

func nameOf(fit analysis.Fit) string { return cmp.Or(fit.Name, "the data") }

func (p *page) record(s *studyfile.Study, o analysis.Outcome, from Provenance) {
	defer p.section("repeat", "", "To repeat this run")()
	p.provenance(from, []string{"method", o.Method}, []string{"seed", strconv.FormatUint(o.Seed, 10)})
	p.checksums(o.Fits)
	if o.Solver != nil && len(o.Solver.Files) > 0 {
		rows := [][]string{{"file of the solver", "SHA-256 of the file"}}
		for _, file := range o.Solver.Files {
			rows = append(rows, []string{file.Path, file.SHA256})
		}
		p.table(rows)
	}
	if s.Path != "" {
		p.element("h3", "Study file "+s.Path)
		p.source(s.Source)
	}
	if changes := s.Changes(); len(changes) > 0 {
		p.element("h3", "Set by the command or the program")
		p.list(changes)
	}
}

func (p *page) provenance(from Provenance, more ...[]string) {
	rows := [][]string{{"item", "value"}}
	if from.Command != "" {
		rows = append(rows, []string{"command", from.Command})
	}
	p.table(slices.Concat(rows, [][]string{{"pfail version", from.Version}, {"platform", runtime.GOOS + "/" + runtime.GOARCH}}, more))
}

func (p *page) checksums(fits []analysis.Fit) {
	rows := [][]string{{"data file", "column", "SHA-256 of the file"}}
	for _, fit := range fits {
		if fit.Path != "" {
			rows = append(rows, []string{fit.Path, fit.Column.Name, fit.Column.SHA256})
		}
	}
	if len(rows) > 1 {
		p.table(rows)
	}
}
