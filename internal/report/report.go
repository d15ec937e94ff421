// Package report writes results as a self-contained HTML page, and as CSV.
package report

import (
	"cmp"
	"io"
	"path/filepath"
	"runtime"
	"strconv"

	"github.com/pfail/pfail/internal/analysis"
	"github.com/pfail/pfail/internal/study"
)

// Provenance tells what made a report.
type Provenance struct{ Version, Command string }

// Run writes the page for an outcome of the study, the verdict first.
func Run(w io.Writer, s *study.Study, o analysis.Outcome, p Provenance) error {
	page := newPage(cmp.Or(s.Title, "Reliability analysis of "+filepath.Base(s.Path)))
	page.verdict(o)
	page.fits(o.Fits)
	page.distribution(o)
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

func (p *page) record(s *study.Study, o analysis.Outcome, from Provenance) {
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
	p.element("h3", "Study file "+s.Path)
	p.source(s.Source)
}

func (p *page) provenance(from Provenance, more ...[]string) {
	p.table(append([][]string{
		{"item", "value"}, {"command", from.Command}, {"pfail version", from.Version}, {"platform", runtime.GOOS + "/" + runtime.GOARCH},
	}, more...))
}

func (p *page) checksums(fits []analysis.Fit) {
	if len(fits) == 0 {
		return
	}
	rows := [][]string{{"data file", "column", "SHA-256 of the file"}}
	for _, fit := range fits {
		rows = append(rows, []string{fit.Path, fit.Column.Name, fit.Column.SHA256})
	}
	p.table(rows)
}
