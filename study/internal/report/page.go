package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/pfail/pfail/internal/userio/printable"
)

//go:embed style.css
var styleSheet string

// page collects HTML. Its methods take plain text, and nothing else writes markup.
type page struct{ html strings.Builder }

func escape(text string) string {
	return html.EscapeString(printable.Text(strings.ReplaceAll(text, "\r\n", "\n")))
}

var exponent = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b\d(\.\d{1,5})?e-\d{1,3}\b`) })

// prose escapes text, and keeps a browser from breaking a number at its exponent's sign.
func prose(text string) string { return exponent().ReplaceAllString(escape(text), "<span>$0</span>") }

func newPage(title string) *page {
	p := &page{}
	// A browser hashes the style with Unix line ends, whatever the checkout has.
	style := strings.ReplaceAll(styleSheet, "\r\n", "\n")
	hash := sha256.Sum256([]byte(style))
	fmt.Fprintf(&p.html, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-%s'; base-uri 'none'; form-action 'none'"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<title>%s</title>
<style>%s</style>
</head>
<body>
`, base64.StdEncoding.EncodeToString(hash[:]), escape(title), style)
	p.element("h1", title)
	return p
}

func (p *page) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, p.html.String()+"</body>\n</html>\n")
	return err
}

func (p *page) element(tag, text string) {
	fmt.Fprintf(&p.html, "<%s>%s</%[1]s>\n", tag, prose(text))
}

func (p *page) paragraph(text string) { p.element("p", text) }

// source follows a line end of its own, since a browser drops the first.
func (p *page) source(text string) { fmt.Fprintf(&p.html, "<pre>\n%s</pre>\n", escape(text)) }

// section returns the function that ends the section.
func (p *page) section(id, class, heading string) (end func()) {
	fmt.Fprintf(&p.html, "<section id=\"%s\" class=\"%s\">\n", escape(id), escape(class))
	p.element("h2", heading)
	return func() { p.html.WriteString("</section>\n") }
}

func (p *page) list(items []string) {
	if len(items) == 0 {
		return
	}
	p.html.WriteString("<ul>\n")
	for _, item := range items {
		p.element("li", item)
	}
	p.html.WriteString("</ul>\n")
}

func (p *page) warnings(warnings []string) {
	if len(warnings) == 0 {
		return
	}
	p.html.WriteString(`<div class="warnings">`)
	p.element("h3", "Warnings: read these first")
	p.list(warnings)
	p.html.WriteString("</div>\n")
}

type fact struct{ name, value string }

func (p *page) facts(facts ...fact) {
	p.html.WriteString("<dl>\n")
	for _, f := range facts {
		fmt.Fprintf(&p.html, "<div><dt>%s</dt><dd>%s</dd></div>\n", escape(f.name), prose(f.value))
	}
	p.html.WriteString("</dl>\n")
}

// table takes its headings from the first row.
func (p *page) table(rows [][]string) {
	const longText = 20 // anything shorter may be a number, which must not be broken
	p.html.WriteString(`<div class="table"><table>`)
	for i, row := range rows {
		format := "<td>%s</td>"
		if i == 0 {
			p.html.WriteString("<thead>")
			format = `<th scope="col">%s</th>`
		}
		p.html.WriteString("<tr>")
		for _, cell := range row {
			if i > 0 && len(cell) > longText {
				fmt.Fprintf(&p.html, `<td class="long">%s</td>`, prose(cell))
			} else {
				fmt.Fprintf(&p.html, format, prose(cell))
			}
		}
		p.html.WriteString("</tr>\n")
		if i == 0 {
			p.html.WriteString("</thead>")
		}
	}
	p.html.WriteString("</table></div>\n")
}

// figure is a picture from package chart, which has escaped its text.
type figure struct {
	picture interface{ SVG() string }
	caption string
}

func (p *page) figures(figures ...figure) {
	p.html.WriteString(`<div class="figures">`)
	for _, f := range figures {
		fmt.Fprintf(&p.html, "<figure>%s<figcaption>%s</figcaption></figure>\n", f.picture.SVG(), prose(f.caption))
	}
	p.html.WriteString("</div>\n")
}
