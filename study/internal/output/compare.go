package output

import (
	"fmt"
	"io"

	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// ComparisonText writes the methods' performance for people.
func ComparisonText(w io.Writer, title string, all []analysis.Performance) error {
	var p page
	if title != "" {
		p.line(title)
	}
	rows := [][]string{{"method", "answers", "mean pf", "CoV", "model calls", "unit CoV"}}
	for _, m := range all {
		rows = append(rows, []string{
			m.Method, fmt.Sprintf("%d of %d", m.Answers, m.Runs), format.Probability(m.Probability), format.Percent(m.CoV), format.Fixed(m.Calls, 0), format.Fixed(m.UnitCoV, 2),
		})
	}
	p.table(rows)
	p.heading("Unit CoV is the CoV between runs times the root of the calls: lower is better. It does not show bias.")
	return p.writeTo(w)
}

// ComparisonJSON writes a line for each method.
func ComparisonJSON(w io.Writer, all []analysis.Performance) error {
	for _, m := range all {
		if err := encoder(w).Encode(struct {
			Format   int      `json:"format"`
			Method   string   `json:"method"`
			Runs     int      `json:"runs"`
			Answers  int      `json:"answers"`
			PF       number   `json:"pf"`
			CoV      number   `json:"cov"`
			Calls    number   `json:"calls"`
			UnitCoV  number   `json:"unit_cov"`
			Warnings []string `json:"warnings"`
		}{version, m.Method, m.Runs, m.Answers, number(m.Probability), number(m.CoV), number(m.Calls), number(m.UnitCoV), list(m.Warnings)}); err != nil {
			return err
		}
	}
	return nil
}
