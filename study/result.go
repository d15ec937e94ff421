package study

import (
	"bytes"
	"errors"
	"io"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/version"
	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/output"
	"github.com/pfail/pfail/study/internal/report"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// Result is the outcome of one run. With variables from data, its Probability is the
// predictive pf. Its Warnings are all that there are: of the files, the fits and the
// method. WriteJSON gives what only some methods find, such as design points.
//
// Fields other than Command are only to be read: they share memory with what the result
// writes, and with the study. Copy one before you sort or change it.
type Result struct {
	pfail.Estimate
	Method string
	Seed   uint64
	Notes  []string // what the method did, and why
	Target *Target  // nil unless one was set

	// Imprecise holds the pf of each candidate distribution, the band and the safe bound. It is nil
	// unless a variable is known from data.
	Imprecise *isus.Result
	// Fits tells, by the variable's name, what its data say.
	Fits map[string]inference.Result

	// Command is shown in the report as the way to repeat the run. It is optional.
	Command string

	study   *studyfile.Study
	outcome *analysis.Outcome
}

// Verdict says how a result stands to its target.
type Verdict string

// The verdicts. The page docs/command.md gives their rules.
const (
	Met       Verdict = "met"
	Missed    Verdict = "missed"
	Undecided Verdict = "undecided"
)

// Target is the largest acceptable pf, and how the result stands to it.
type Target struct {
	Probability float64
	Exceedance  float64 // the probability that pf is above it; NaN if that is not known
	Predictive  Verdict // by pf and its interval alone
	Verdict     Verdict // by all that is known: the one to sign
	// Obstacle says what most stands in the way of an Undecided verdict: "family", "tests",
	// "sampling_error", "other_regions", "no_error_bar" or "no_answer".
	Obstacle string
}

func newResult(s *studyfile.Study, o *analysis.Outcome) Result {
	r := Result{Estimate: o.Estimate, Method: o.Method, Seed: o.Seed, Notes: o.Notes, Imprecise: o.Imprecise, study: s, outcome: o}
	if t := o.Target; t != nil {
		r.Target = &Target{Probability: t.Probability, Exceedance: t.Exceedance, Predictive: Verdict(t.Predictive), Verdict: Verdict(t.Verdict), Obstacle: string(t.Obstacle)}
	}
	if len(o.Fits) > 0 {
		r.Fits = map[string]inference.Result{}
	}
	for _, fit := range o.Fits {
		r.Fits[fit.Name] = fit.Result
	}
	return r
}

// WriteText writes the result for people. It counts the Warnings but leaves them out,
// so that they can go elsewhere: show them too.
func (r Result) WriteText(w io.Writer) error {
	return writeFrom(w, r.outcome, func(w io.Writer, o analysis.Outcome) error { return output.RunText(w, r.study.Title, o) })
}

// WriteJSON writes one line of JSON, as "pfail run --json" does.
func (r Result) WriteJSON(w io.Writer) error { return writeFrom(w, r.outcome, output.RunJSON) }

// MarshalJSON gives what WriteJSON writes.
func (r Result) MarshalJSON() ([]byte, error) { return marshal(r.WriteJSON) }

// WriteHTML writes a self-contained report.
func (r Result) WriteHTML(w io.Writer) error {
	return writeFrom(w, r.outcome, func(w io.Writer, o analysis.Outcome) error { return report.Run(w, r.study, o, provenance(r.Command)) })
}

// WriteCandidatesCSV writes a row for each candidate: its pf, families and parameters.
// It needs a variable that is known from data.
func (r Result) WriteCandidatesCSV(w io.Writer) error {
	return writeFrom(w, r.outcome, report.Candidates)
}

// WriteFailuresCSV writes a row for each of some failed samples. If the method keeps
// none, there is only the header; see Settings.NeedFailures.
func (r Result) WriteFailuresCSV(w io.Writer) error {
	return writeFrom(w, r.outcome, func(w io.Writer, o analysis.Outcome) error { return report.Failures(w, o.Names, o) })
}

func writeFrom[T any](w io.Writer, source *T, write func(io.Writer, T) error) error {
	switch {
	case source == nil:
		return invalid.Input("result", errors.New("is empty, as no analysis gave it"))
	case w == nil:
		return invalid.Input("writer", errors.New("is nil"))
	}
	return write(w, *source)
}

func marshal(write func(io.Writer) error) ([]byte, error) {
	var line bytes.Buffer
	err := write(&line)
	return line.Bytes(), err
}

func provenance(command string) report.Provenance {
	return report.Provenance{Version: version.String(), Command: command}
}
