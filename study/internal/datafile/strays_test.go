package datafile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail/study/internal/datafile"
)

func TestDoubtfulRowsAreReadWithAWarning(t *testing.T) {
	const wide = "x\n4689\n1962\n3482\n4333\n3824\n3099\n"
	for name, c := range map[string]struct {
		content string
		options datafile.Options
		count   int
		warning string
	}{
		"retest at the mean":     {labeled + "Retest,50.8\n", x, 7, "statistics of the others were read as tests; remove them if they are a summary (line 8)"},
		"unknown extreme":        {labeled + "Suurin,54.6\n", x, 7, "(line 8)"},
		"one statistic twice":    {"id,x\n1,30\n2,30\n3,31\n4,29\n5,26\n6,33\n7,31\n8,29\nExtra,29\nSpare,29\n", x, 10, "(lines 10-11)"},
		"lettered spares":        {labeled + "Spare A,54.6\nSpare B,47.4\n", x, 8, "(lines 8-9)"},
		"remark":                 {"x,note\n" + lines("$,") + "50.8,average quality\n", x, 7, "(line 8)"},
		"footer":                 {labeled + "Characteristic,45.1\n", x, 7, `["Characteristic 45.1"]`},
		"footer with digits":     {labeled + "5% fractile,45.1\n", x, 7, "(line 8)"},
		"footer like a code":     {labeled + "U95,45.1\n", x, 7, "(line 8)"},
		"nominal on top":         {"id,x\nNominal,45\n" + lines("S@,$"), x, 7, "(line 2)"},
		"after a blank line":     {"by,x\n" + lines("Eva,$") + "\nLimit,45\n", x, 7, "(line 9)"},
		"bare on top":            {"x\n50.8\n2.77\n" + lines("$"), x, 8, "(lines 2-3)"},
		"after a summary":        {"by,x\n" + lines("Max,$") + "Mean,50.8\nSD,2.77\nMax,60\n", x, 7, "(line 10)"},
		"before a summary":       {"by,x\nEva,30\nJon,27\nJon,35\nUte,35\nUte,31\nEva,31\nAda,32\nAda,26\nOle,60\nMean,34.1\n", x, 9, "(line 10)"},
		"mean with a digit more": {"x\n30\n30\n31\n29\n26\n33\n31\n29\n29.9\n", x, 9, "statistics of the others"},
		"column numbers":         {"id,b,x\n1,2,3\n" + lines("S@,12.5,$"), x, 7, "(line 2)"},
		"falling ages":           {"28,7,3\n" + lines("6@.5,5@.5,$"), datafile.Options{Column: "3"}, 7, "may hold headings"},
		"title with a number":    {labeled + "\nAge (days),28\n" + labeled, x, 12, "title of a stacked table has a number in this column; check that it is no measurement (line 9)"},
		"code in a wide set":     {wide + "9999\n", x, 7, "codes for no value; if so, list them in missing (line 8)"},
		"zero":                   {labeled + "S7,0\n", x, 7, "codes for no value"},
		"overflow":               {wide + "9.99E+37\n", x, 7, "codes for no value"},
		"a real 999":             {labeled + "S7,999\n", datafile.Options{Missing: []string{"NA"}}, 7, "codes for no value"},
		"series 1.10":            {"g,x\n" + lines("1.1,$") + "1.10,30\n", datafile.Options{Where: map[string]string{"g": "1.1"}}, 6, "another way"},
		"numbers as grades":      {"g,x\n" + lines("235,$") + lines("355,1$"), x, 12, "splits the values"},
		"grades given once":      {"g,x\nA,50\n" + lines(",$") + "B,150\n" + lines(",1$"), x, 14, "splits the values"},
		"run-outs overrun":       {"x\n123000\n456000\n789000\n1340000\n2000013\n2000140\n2000007\n", x, 7, "run-outs"},
	} {
		column, err := datafile.Parse("d", []byte(c.content), c.options)
		if assert.NoError(t, err, name) {
			assert.Len(t, column.Values, c.count, name)
			assert.Contains(t, strings.Join(column.Warnings, "\n"), c.warning, name)
		}
	}
}

func TestCertainSummariesAreSkippedQuietly(t *testing.T) {
	fractile := func(formula string) string {
		return workbook("", cells("x")+"<row><c/><c><f>"+formula+"</f><v>47.6</v></c></row>")
	}
	for name, content := range map[string]string{
		"digits in a label on top": "id,x\nfm,50.8\ns(n-1),2.77\n" + lines("S@,$"),
		"extremes first on top":    "id,x\nPienin,47.4\nSuurin,54.6\nMean,50.8\nSD,2.77\n" + lines("S@,$"),
		"both extremes":            labeled + "Pienin,47.4\nSuurin,54.6\n",
		"above operators":          "by,x\nKeskim.,50.800\nHajonta,2.775\nVK,5.46\n" + lines("Eva,$"),
		"beside one column":        "x\n48.2,,Max,54.6\n53.1,,Min,47.4\n47.4\n54.6\n50.3\n51.2\n",
		"column of a table":        fractile("PERCENTILE(Table1[x],0.05)"),
		"own sheet by name":        fractile("PERCENTILE('S0'!B2:B7,0.05)"),
	} {
		column, err := datafile.Parse("d", []byte(content), x)
		assert.NoError(t, err, name)
		assert.Equal(t, strengths, column.Values, name)
		assert.Empty(t, column.Warnings, name)
	}
	for _, formula := range []string{"INDEX(Raw[x],3)", "AVERAGE(Raw[y])", "AVERAGE(OtherS0!B2:B7)"} {
		column, err := datafile.Parse("d", []byte(fractile(formula)), x)
		assert.NoError(t, err, formula)
		assert.Len(t, column.Values, 7, formula)
	}
}

func TestAStackedTableWithOtherAgesIsRefused(t *testing.T) {
	content := "mix,7,28\n" + lines("M@,3@.5,$") + "\nmix,56,90\n" + lines("M@,6@.5,7@.5")
	_, err := datafile.Parse("d", []byte(content), datafile.Options{Column: "28"})
	assert.ErrorContains(t, err, "line 9: another table")
}

func TestATestAboveANamedStatisticIsNotDroppedWithIt(t *testing.T) {
	content := "by,x\n" + lines("Eva,$") + "Anna,50.8\nMaximum,54.6\nMinimum,47.4\n"
	_, err := datafile.Parse("d", []byte(content), x)
	assert.ErrorContains(t, err, "line 8")
}
