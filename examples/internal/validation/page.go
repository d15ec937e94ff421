package main

import (
	"bytes"
	_ "embed" // for the page's template
	"fmt"
	"os"
	"strings"
	"text/template"
)

//go:embed validation.md.tmpl
var pageTemplate string

func writePage(path string, e evidence) error {
	page, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := page.Execute(&text, e); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o644)
}

// Variables returns the names of the subject's variables.
func (s subject) Variables() (names []string) {
	for _, v := range s.variables {
		names = append(names, v.Name)
	}
	return names
}

// Families lists, for each variable, the families of noticeable probability.
func (t trial) Families() (cells []string) {
	for _, inferred := range t.inferred {
		var families []string
		for _, fit := range inferred.Fits {
			if fit.Probability >= 0.05 {
				families = append(families, fmt.Sprintf("%s %.2f", fit.Family.Name, fit.Probability))
			}
		}
		cells = append(cells, strings.Join(families, ", "))
	}
	return cells
}
