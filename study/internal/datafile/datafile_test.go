package datafile_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/internal/testkit/property"
	"github.com/pfail/pfail/study/internal/datafile"
)

func read(t *testing.T, content, column string) (datafile.Column, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "d.csv")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return datafile.Read(path, datafile.Options{Column: column})
}

var untidy = []struct{ content, column, note string }{
	{"Yield\n1.5\n-2e3", "", ""},
	{"Yield\r1.5\r-2e3\r", "", ""},
	{"Yield stress\n1,5\n−2000\n", "", ""},
	{"1.5\n-2000\n", "", "no header"},
	{"x\n１．５\n-2000\n", "", ""},
	{"x\n\n1.5\n-2000\n", "", "blank lines (line 2)"},
	{"id,x\n,-\na,1.5\nb,-2000\n", "", `skipped "-"`},
	{"7 1.5\n8 -2000\n", "2", "no header"},
	{"7,1 1,5\n8,1 -2000,0\n", "2", "no header"},
	{"Yield\n1.5\n\n-2e3\n\n", "", "blank lines (line 3)"},
	{"\ufeffYield , id\r\n\"1.5\" ,1\r\n -2000 ,2\r\n,\r\n", "YIELD", ""},
	{"id,date,Yield\n\"a\nb\",2020-01-02,1.5\n5\" bar,2020-01-03,-2000\n", "yield", ""},
	{"Nr;St\xe4rke\n1;1,5\n2;-2.000,0\n", "stärke", "thousands separators (line 3)"},
	{"\xff\xfex\x00\n\x001\x00.\x005\x00\n\x00-\x002\x00e\x003\x00", "x", ""},
	{"Tests 2024,\n,\nid,x\n,MPa\na,1.5\nb,-2000\n", "", `"MPa" under the header, as a unit or format (line 4)`},
	{"Heat,20\nid,x\na,1.5\nb,-2000\n", "x", "no measurement (line 1)"},
	{"# gauge\nsite\tq\n5s\t8n\n01\t1.5\n01\t\n01\t-2000\n", "q", `empty cells in "q" (line 5)`},
	{"LOAD OF 2 BEAMS\nSKIP 4\nLOAD  YEAR\n-----\n 1.5  1945\n-2e3  1946\n", "load", "(lines 1-2)"},
	{"a b   x (kN)\n1     1.5\n      -2000\n", "x", "lack cells"},
	{"id;x\na;1,500\nb;-2000\n", "x", "decimal comma"},
	{"# t x\n1 1.5\n2 -2000\n", "x", ""},
	{"sep=;\na;x\n1;1.5\n2;-2000\n3\n", "x", "empty cells"},
}

func TestUntidyFilesGiveTheCleanValues(t *testing.T) {
	for _, c := range untidy {
		column, err := read(t, c.content, c.column)
		if !assert.NoError(t, err, c.content) {
			continue
		}
		assert.Equal(t, []float64{1.5, -2000}, column.Values, c.content)
		said := slices.Concat(column.Notes, column.Warnings)
		assert.Contains(t, strings.Join(said, "\n"), c.note, c.content)
		assert.Equal(t, c.note == "", len(said) == 0, "%q: %q", c.content, said)
		assert.Equal(t, fmt.Sprintf("%x", sha256.Sum256([]byte(c.content))), column.SHA256)
	}
}

var faulty = [][3]string{
	{"", "", "line 1: the file is empty"},
	{"x\n", "", "no values"},
	{"x\n1.5\n2.5\n2,5\n", "", `line 4: column "x" holds "2,5"`},
	{"x\n1,234\n987\n", "", `line 2: "1,234" may hold`},
	{"x\n1.234\n2.345\n3,5\n", "", `line 2: "1.234" may hold`},
	{"a;x\nb;1.234\n", "", "may hold"},
	{"1,5\n2,5\n", "1", "one number or two"},
	{"x, mm\n1,5\n2,5\n", "x", "one number or two"},
	{"2O.5\n1\n2\n", "", `line 1: column "column 1" holds "2O.5"`},
	{"x\nl2.5\n1\n2\n", "x", "line 2"},
	{"x\n12 MPa\n1\n2\n", "", "line 2"},
	{"x\nabout 4.5\n1\n2\n", "", "line 2"},
	{"x\nInf\n1\n", "", "line 2"},
	{"x\n1\nlost\n2\n3\n", "", "line 3"},
	{"x\n1\n#REF!\n2\n", "", "line 3"},
	{"id,x\n1,lost\n2,3\n3,4\n", "x", "line 2"},
	{"x\n1\n<0.1\n", "", "censored"},
	{"x\n1e999\n", "", "line 2"},
	{"x\n0x1p2\n", "", "line 2"},
	{"id,x\na,1\nb,2\nTotal:,4\n", "", `line 4: "Total:" marks a summary`},
	{"id,x\na,1.5\nb,2,5\n", "x", "line 3: the row has 3 cells"},
	{"a b\n1 2\n3\n", "a", "line 3"},
	{"x\n1\n\"2\n", "", "line 3: a quotation mark"},
	{"x\x00\n", "", "not plain text"},
	{"\xd0\xcf\x11\xe0", "", "save it as .xlsx"},
	{"PK\x03\x04", "", "save it as .xlsx"},
	{"id,x\n1,\n", "x", `line 2: column "x" is empty`},
	{"id,x\n1,12 MPa\n", "", `several columns hold numbers; name the column to read: "id", "x"`},
	{"yield\n1\n", "yiedl", `did you mean "yield"?`},
	{"x,x\n1,2\n", "x", "2 columns"},
}

func TestErrors(t *testing.T) {
	for _, c := range append(faulty, [3]string{strings.Repeat("\n", 5_000_001), "", "more than 5000000 lines"}) {
		_, err := read(t, c[0], c[1])
		assert.ErrorIs(t, err, pfail.ErrInvalid, "%.80q", c[0])
		assert.ErrorContains(t, err, c[2], "%.80q", c[0])
	}
	_, err := datafile.Read(t.TempDir(), datafile.Options{})
	assert.ErrorIs(t, err, pfail.ErrInvalid)
}

func TestOptions(t *testing.T) {
	for decimal, want := range map[string]float64{"point": 1234, "comma": 1.234} {
		column, err := datafile.Parse("d", []byte("\xf8\n1,234\n"), datafile.Options{Decimal: decimal, Encoding: "cp1250"})
		require.NoError(t, err)
		assert.Equal(t, []float64{want}, column.Values)
		assert.Equal(t, "ř", column.Name)
	}
	options := datafile.Options{Censored: "c"}
	column, err := datafile.Parse("d", []byte("x,c\n1,\n2,Yes\n3,-1\n"), options)
	require.NoError(t, err)
	assert.Equal(t, []inference.Censoring{inference.Exact, inference.RightCensored, inference.LeftCensored}, column.Censoring)
	_, err = datafile.Parse("d", []byte("x,c\n1,0\n2,2\n"), options)
	assert.ErrorContains(t, err, `line 3: column "c" holds "2"`)
}

// The workbook was written by openpyxl.
func TestWorkbook(t *testing.T) {
	const path = "testdata/synthetic.xlsx"
	column, err := datafile.Read(path, datafile.Options{Column: "yield", Censored: "runout", Decimal: "comma"})
	require.NoError(t, err)
	assert.Equal(t, []float64{1.234, -2000}, column.Values)
	assert.Equal(t, []int{5, 6}, column.Lines)
	assert.Equal(t, []inference.Censoring{inference.Exact, inference.RightCensored}, column.Censoring)
	assert.Regexp(t, `hidden rows too \(line 6\).*hidden \["Old"\]`, column.Notes)
	column, err = datafile.Read(path, datafile.Options{Sheet: "old"})
	require.NoError(t, err)
	assert.Equal(t, []float64{7}, column.Values)
	for name, want := range map[string]string{"day": "a date", "error": "row 6: .*#DIV/0!", "formula": "never calculated"} {
		_, err = datafile.Read(path, datafile.Options{Column: name})
		assert.Regexp(t, want, err)
	}
}

func TestHugeWorkbookIsRefusedUnread(t *testing.T) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 31})
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	_, err = datafile.Parse("d", content.Bytes(), datafile.Options{})
	assert.ErrorContains(t, err, "unpacks to more than")
}

func FuzzParse(f *testing.F) {
	for _, c := range untidy {
		f.Add([]byte(c.content), c.column)
	}
	for _, c := range faulty {
		f.Add([]byte(c[0]), c[1])
	}
	for _, content := range []string{labeled + "x̄,50.8\ns,2.8\n", "[A1]\n1\n[B1]\n" + labeled + labeled, "a,3,7\n" + lines("#@,$,$,,Mean,1")} {
		f.Add([]byte(content), "x")
	}
	f.Fuzz(func(t *testing.T, content []byte, name string) {
		column, err := datafile.Parse("d", content, datafile.Options{Column: name})
		if err != nil {
			require.ErrorIs(t, err, pfail.ErrInvalid)
			return
		}
		require.NotEmpty(t, column.Values)
		require.Len(t, column.Lines, len(column.Values))
		require.IsIncreasing(t, column.Lines)
	})
}

func BenchmarkMillionValues(b *testing.B) {
	content := []byte("x\n" + strings.Repeat("44.7412\n139.25\n", 500_000))
	for b.Loop() {
		_, err := datafile.Parse("d", content, datafile.Options{})
		require.NoError(b, err)
	}
}

func TestValuesSurviveExactly(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		values, content := rapid.SliceOfN(rapid.Float64(), 1, 20).Draw(r, "values"), "x\n"
		for _, x := range values {
			content += fmt.Sprintln(x)
		}
		column, err := read(t, content, "")
		require.NoError(r, err)
		require.Equal(r, values, column.Values)
	})
}
