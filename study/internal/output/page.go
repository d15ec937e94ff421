package output

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/pfail/pfail/internal/userio/printable"
)

// page collects text, so that it is written once and with one error.
type page struct{ text strings.Builder }

func (p *page) line(text string) { p.text.WriteString(printable.Text(text) + "\n") }

// heading starts a paragraph.
func (p *page) heading(text string) {
	if p.text.Len() > 0 {
		p.line("")
	}
	p.line(text)
}

// table writes indented rows with their cells in columns.
func (p *page) table(rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row[:len(row)-1] {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		line := "  "
		for i, cell := range row[:len(row)-1] {
			line += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		p.line(strings.TrimRight(line+row[len(row)-1], " "))
	}
}

func (p *page) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, p.text.String())
	return err
}
