package datafile_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/datafile"
)

// The synthetic strengths have mean 50.8 and sd 2.77.
var strengths = []float64{48.2, 53.1, 47.4, 54.6, 50.3, 51.2}

// lines writes a row for each strength; @ is its number and $ its value.
func lines(format string) (text string) {
	for i, x := range strengths {
		text += strings.NewReplacer("@", fmt.Sprint(i+1), "$", fmt.Sprint(x)).Replace(format) + "\n"
	}
	return text
}

var (
	x        = datafile.Options{Column: "x"}
	labeled  = "id,x\n" + lines("S@,$")
	byGrades = "grade,x\n" + lines("A,$") + lines("B,1$")
)

type laboratoryFile struct {
	content       string
	options       datafile.Options
	note, warning string
}

func TestLaboratoryFilesGiveTheirTests(t *testing.T) {
	for name, c := range map[string]laboratoryFile{
		"symbols":            {labeled + "x̄,50.8\ns,2.8\nν,5.45\n", x, "summary rows, which hold statistics of the others (lines 8-10)", ""},
		"foreign mean":       {labeled + "Keskiarvo,50.8\n", x, "summary", ""},
		"extremes":           {labeled + "Min,47.4\nMax,54.6\n", x, "summary", ""},
		"second label":       {"grade,id,x\n" + lines("A,@,$") + "A,Keskiarvo,50.8\n", x, "summary", ""},
		"digits in label":    {labeled + "Mean of 6,50.8\n", x, "summary", ""},
		"blank labels":       {labeled + "\n,47.4\n,54.6\n,6\n", x, "summary", ""},
		"own heading":        {"id,x\n,MPa\n" + lines("@,$") + "\nSeries,x\nn = 6,MPa\nx,50.8\ns,2.77\n", x, "summary", ""},
		"bare row names":     {"x y\n" + lines("@ $ 7"), x, "", "row names"},
		"bare":               {"x\n" + lines("$") + "50.8\n2.77\n", x, "summary", ""},
		"bare sum":           {"x\n" + lines("$") + "304.8\n", x, "summary", ""},
		"decorated":          {labeled + "Result,50.8 ± 2.8\n,n = 6\n", x, "summary", ""},
		"label to the right": {"x,remark\n" + lines("$,") + "50.8,mean\n", x, "summary", ""},
		"on top":             {"id,x\nMean,50.8\nSD,2.77\n" + lines("S@,$"), x, "(lines 2-3)", ""},
		"for each batch":     {"id,x\nS1,48.2\nS2,53.1\nS3,47.4\nMean,49.6\nS4,54.6\nS5,50.3\nS6,51.2\nMean,52.0\nTotal mean,50.8\n", x, "(lines 5, 9-10)", ""},
		"spaces":             {"id x\n" + lines("S@ $") + "Mean value 50.8\nStandard deviation 2.77\n", x, "summary", ""},
		"operator":           {"by,x\nEva,48.2\nJon,53.1\nUte,47.4\nMax,54.6\nMin,50.3\nAda,51.2\n", x, "", ""},
		"beside":             {"id,x,,Mean,50.8\nS1,48.2,,SD,2.77\n" + strings.SplitN(lines("S@,$"), "\n", 2)[1], datafile.Options{}, "beside", ""},
		"absent":             {labeled + "S7,NA\nS8,nan\nS9,n/a\nS10,-\n", x, `missing values in "x" (lines 8-11)`, ""},
		"codes":              {labeled + "S7,-999.0\nS8,Lost\n", datafile.Options{Missing: []string{"-999", "lost"}}, "missing", ""},
		"where":              {byGrades + "B,broken\n", datafile.Options{Where: map[string]string{"Grade": "a"}}, `grade = "a" (lines 8-14)`, ""},
		"where a number":     {"age,x\n" + lines("28.0,$") + "7,30\n", datafile.Options{Where: map[string]string{"age": "28"}}, "line 8", ""},
		"where is blank":     {"g,x\n" + lines("A,$") + ",30\n", datafile.Options{Where: map[string]string{"g": "A"}}, "line 8", "is empty"},
		"bar sizes":          {"bar,x\n" + lines("#@,$"), x, "", ""},
		"commented out":      {"id,x\n" + lines("@,$") + "#7,12.5\n", x, "comments (line 8)", "start with #"},
		"ages by name":       {"mix,3,7,28\n" + lines("S@,2@.5,3@.5,$"), datafile.Options{Column: "28"}, "", ""},
		"ages by position":   {"mix,7,14,28\n" + lines("S@,2@.5,3@.5,$"), datafile.Options{Column: "4"}, "", ""},
		"ages under a title": {"mix,Age,,\n,3,7,28\n" + lines("S@,$,6@.5,7@.5"), datafile.Options{Column: "3"}, "for a heading", ""},
		"two tiers":          {"id,Yield,,Size\n,upper,lower,\n" + lines("S@,60,$,8"), datafile.Options{Column: "yield lower"}, "above", ""},
		"wrapped":            {"id,\"x\nMPa\",y\n" + lines("S@,$,1"), x, "", ""},
		"row names":          {`"x" "y"` + "\n" + lines(`"@" $ 7`), x, "", ""},
		"row names and tabs": {`"x"` + "\n" + lines("\"@\"\t$"), datafile.Options{}, "only one", ""},
		"sections":           {"[Site]\n4711\n[End]\n[Peaks]\n" + lines("0@ Jan 2001, $") + "[End]\n", datafile.Options{Column: "2"}, "section [Peaks]", ""},
		"stacked":            {"First\nid,x\na,48.2\nb,53.1\nc,47.4\n\nSecond\nid,x\nd,54.6\ne,50.3\nf,51.2\n", x, "2 stacked tables", ""},
		"formulas": {workbook("", cells("x")+
			`<row><c t="str"><f t="shared" si="0">TRIMMEAN(A$2:A$7,0.4)</f><v>a</v></c><c><f t="shared" si="0"/><v>50.7</v></c></row>`+
			`<row><c/><c><f>B8*0.9</f><v>45.63</v></c></row>`), x, "(lines 8-9)", ""},
		"worked out": {workbook("", strings.Replace(cells("x"), "<v>51.2", "<f>C7-SUM(B2:B6)</f><v>51.2", 1)), x, "", ""},
		"escapes":    {workbook("", cells("x_x000D_\n(MPa)")), x, "", ""},
		"two sheets": {workbook("", `<row><c t="str"><v>Width</v></c><c><v>20</v></c></row>`, cells("x")), x, `sheet "S1"`, ""},
		"merged grade": {workbook("", strings.Replace(cells("x"), "<row><c/>", `<row><c t="str"><v>A</v></c>`, 1)+`<mergeCell ref="A2:A7"/>`),
			datafile.Options{Where: map[string]string{"id": "A"}}, "", ""},
	} {
		column, err := datafile.Parse("d", []byte(c.content), c.options)
		if !assert.NoError(t, err, name) {
			continue
		}
		assert.Equal(t, strengths, column.Values, name)
		assert.Contains(t, strings.Join(column.Notes, "\n"), c.note, name)
		assert.Contains(t, strings.Join(column.Warnings, "\n"), c.warning, name)
		assert.Equal(t, c.warning == "", column.Warnings == nil, "%s: %q", name, column.Warnings)
	}
}

func TestMeasurementsThatEqualAStatisticAreKept(t *testing.T) {
	for _, last := range []string{"50.8", "54.6", "47.4"} {
		for _, content := range []string{
			labeled + "S7,", "x\n" + lines("$"), "id,x\n" + lines("@,$") + "R1,", "id,by,x\n" + lines("@,Eva,$") + "7,Max,", "by,x\n" + lines("Eva,$") + "Max,",
			"remark,id,x\n" + lines(",S@,$") + "slipped,S7,",
		} {
			column, err := datafile.Parse("d", []byte(content+last), x)
			require.NoError(t, err, content+last)
			assert.Len(t, column.Values, 7, content+last)
			assert.Empty(t, column.Warnings, content+last)
		}
	}
}

func TestStepsAndZerosAreNoSummary(t *testing.T) {
	for _, values := range []string{"40 40 35 35 1 3 3 3 3 3 3 3 3 3 3", "40 40 40 40 40 38 38 38 38 38 38 29 7 1", "381.2 402.5 367.9 391.4 375.3 0", "20 350 610 140 999"} {
		column, err := datafile.Parse("d", []byte(strings.ReplaceAll("x "+values, " ", "\n")), x)
		require.NoError(t, err, values)
		assert.Equal(t, "["+values+"]", fmt.Sprint(column.Values))
	}
}

func TestDoubtfulValuesAreWarnedOf(t *testing.T) {
	for content, want := range map[string]string{
		byGrades:                                     `column "grade" splits`,
		labeled + "id,x\n" + lines("S@,1$"):          "stacked tables have different means",
		labeled + "S7,60\nS8,60\nS9,60\n":            "3 values equal the largest",
		"x\n12000\n2e6\n87000\n2e6\n430000\n":        "2 values equal the largest",
		"x\n12.1\n45.3\n7.7\n88.2\n31.9\n37.0\n32.4": "if they are a summary",
	} {
		column, err := datafile.Parse("d", []byte(content), x)
		require.NoError(t, err, content)
		assert.Contains(t, fmt.Sprint(column.Warnings), want, content)
	}
}

func TestUnclearFilesAreRefusedWithTheCause(t *testing.T) {
	zero := `<row><c/><c><f>101/2</f><v>0</v></c></row>`
	for _, c := range []laboratoryFile{
		{content: labeled + "Mean,49.9\n", note: `line 8: "Mean" marks a summary`},
		{content: labeled + "Mean,50.8\nfk,44.9\n", note: "line 9: the row follows a summary"},
		{content: labeled + "fk,44.9\nKeskiarvo,50.8\nHajonta,2.77\n", note: "line 8: this row and the next"},
		{content: labeled + "Keskiarvo,50.0\nHajonta,2.3\n", note: "does not add up"},
		{content: "id,x\nS0,lost\n" + lines("S@,$"), note: `line 2: column "x" holds "lost"`},
		{content: "by,x\nEva,about 44.7\n" + lines("Eva,$"), note: "line 2"},
		{content: labeled + "S7,4O\nMean,49.3\n", note: `holds "4O"`},
		{content: labeled + "Mean,50.8\nX5%,44.9\n", note: "line 9: the row follows a summary"},
		{content: "x\n" + lines("$") + "---\n50.8\n", note: "line 9: 50.8 equals"},
		{content: "id,x\n" + lines("#A@,$"), note: "put the label in quotes"},
		{content: "id,x\n,MPa\n" + lines("@,$") + "id,x\n,ksi\n1,7.2\n", note: `"ksi"`},
		{content: "x\n" + strings.Repeat("5000\n5100\n", 4) + "5050\n53\n", note: "line 10: 5050 equals"},
		{content: "g,x,h\nA,1.5,B\n\nh,x,g\nB,2.5,A\n", options: datafile.Options{Where: map[string]string{"g": "A"}}, note: "line 4: another table"},
		{content: labeled + "S7,-999\n", note: "line 8: -999 lies far"},
		{content: labeled + "S7,9999.9\n", note: "missing = [9999.9]"},
		{content: labeled + "\nname,load\na,1\n", note: "line 9: another table"},
		{content: "id,a,b,c\nx,1.5,2.5,3.5\ny,4,5,6\n", note: "along rows"},
		{content: "id,x,,y\n,upper,lower,\n" + lines("S@,60,$,8"), note: "over several columns"},
		{content: "[A1]\n" + labeled + "[B1]\n" + labeled, note: "both hold a table"},
		{content: byGrades, options: datafile.Options{Where: map[string]string{"grade": "C"}}, note: `holds ["A" "B"]`},
		{content: "x,c\n1,0\nNA,1\n", options: datafile.Options{Censored: "c"}, note: "marked as censored"},
		{content: workbook("", cells("x")+zero), note: "row 8: column \"x\" holds a formula that was never calculated"},
		{content: workbook(`<calcPr fullCalcOnLoad="1"/>`, cells("x")+zero+strings.Replace(zero, ">0<", ">50.5<", 1)), note: "never calculated"},
		{content: workbook("", cells("x"), cells("x")), note: "2 with such a column"},
		{content: "PK\x03\x04mimetypeapplication/vnd.oasis.opendocument.spreadsheet", note: ".ods"},
	} {
		c.options.Column = "x"
		_, err := datafile.Parse("d", []byte(c.content), c.options)
		assert.ErrorIs(t, err, pfail.ErrInvalid, c.note)
		assert.ErrorContains(t, err, c.note)
	}
}

// cells are the strengths in column B of a sheet.
func cells(heading string) string {
	return `<row><c t="str"><v>id</v></c><c t="inlineStr"><is><t>` + heading + `</t></is></c></row>` + lines("<row><c/><c><v>$</v></c></row>")
}

// workbook puts its parts where only the package's relationships find them.
func workbook(settings string, sheets ...string) string {
	parts := map[string]string{"_rels/.rels": `<R><Relationship Type="r/officeDocument" Target="/book/main.xml"/></R>`}
	var list, links string
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="S%d" id="%[1]d"/>`, i)
		links += fmt.Sprintf(`<Relationship Id="%d" Type="r/worksheet" Target="../sheet%%20%[1]d.xml"/>`, i)
		parts[fmt.Sprintf("sheet %d.xml", i)] = "<worksheet>" + rows + "</worksheet>"
	}
	parts["book/main.xml"] = "<workbook><sheets>" + list + "</sheets>" + settings + "</workbook>"
	parts["book/_rels/main.xml.rels"] = "<R>" + links + "</R>"
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range parts {
		w, _ := archive.Create(name) // memory does not fail
		_, _ = w.Write([]byte(text))
	}
	_ = archive.Close()
	return content.String()
}
