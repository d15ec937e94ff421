package output

import (
	"fmt"

	"github.com/pfail/pfail/study/internal/analysis"
	"github.com/pfail/pfail/study/internal/format"
)

// FractileTable has a column for each fractile, and a row for all families and for each alone.
func FractileTable(fit analysis.Fit) format.Table {
	table := format.Table{Title: "Predictive fractiles: the next test falls below these with the given probability"}
	if fit.AtBestFit {
		table.Title = "Fractiles of the best fits: with so many values the doubt about their parameters is left out"
	}
	heading, all := []string{"family"}, []string{"all, by probability"}
	for _, f := range fit.Fractiles {
		heading, all = append(heading, fmt.Sprintf("%.10g%%", 100*f.P)), append(all, format.Value(f.Value))
	}
	table.Rows = [][]string{heading, all}
	for _, family := range fit.Fits {
		row, plausible := []string{family.Family.Name + " alone"}, false
		for _, f := range fit.Fractiles {
			cell := format.Unknown
			if x, found := f.ByFamily[family.Family.Name]; found {
				cell, plausible = format.Value(x), true
			}
			row = append(row, cell)
		}
		if plausible && len(fit.Fits) > 1 {
			table.Rows = append(table.Rows, row)
		}
	}
	if len(fit.Fits) == 1 {
		all[0] = fit.Fits[0].Family.Name
	}
	return table
}

type fractileJSON struct {
	P        number            `json:"p"`
	Value    number            `json:"value"`
	ByFamily map[string]number `json:"by_family"`
}

func newFractilesJSON(fit analysis.Fit) []fractileJSON {
	fractiles := []fractileJSON{}
	for _, f := range fit.Fractiles {
		byFamily := map[string]number{}
		for name, x := range f.ByFamily {
			byFamily[name] = number(x)
		}
		fractiles = append(fractiles, fractileJSON{number(f.P), number(f.Value), byFamily})
	}
	return fractiles
}
