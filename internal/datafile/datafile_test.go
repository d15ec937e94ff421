package datafile_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/datafile"
	"github.com/pfail/pfail/internal/property"
)

func read(t *testing.T, content, column string) (datafile.Column, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "d.csv")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return datafile.Read(path, datafile.Options{Column: column})
}

func TestRead(t *testing.T) {
	for _, c := range []struct {
		content, column string
		lines           []int
		notes           int
	}{
		{"Yield\n1.5\n-2e3", "", []int{2, 3}, 0},
		{"Yield\r1.5\r-2e3\r", "", []int{2, 3}, 0},
		{"Yield\n1.5\n\n-2e3\n\n", "", []int{2, 4}, 1},
		{"\ufeffYield , id\r\n\"1.5\",1\r\n -2000 ,2\r\n,\r\n", "YIELD", []int{2, 3}, 0},
		{"id,date,Yield\n\"a\nb\",2020-01-02,1.5\nc,2020-01-03,-2000\n", "", []int{2, 4}, 1},
	} {
		column, err := read(t, c.content, c.column)
		require.NoError(t, err, c.content)
		assert.Equal(t, "Yield", column.Name)
		assert.Equal(t, []float64{1.5, -2000}, column.Values)
		assert.Equal(t, c.lines, column.Lines)
		assert.Len(t, column.Notes, c.notes)
		assert.Equal(t, fmt.Sprintf("%x", sha256.Sum256([]byte(c.content))), column.SHA256)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][3]string{
		{"", "", "line 1: the file is empty"},
		{"x\n", "", "no values"},
		{"1\n2\n", "", "line 1: 1 is a value"},
		{"x\n1\n2,5\n", "", "line 3: the row has 2 cells"},
		{"x\n1\n\"2,5\"\n", "", `line 3: column "x" holds "2,5"`},
		{"x\nNaN\n", "", "line 2"},
		{"x\n1e999\n", "", "line 2"},
		{"x\n0x1p2\n", "", "line 2"},
		{"x\n1\n\"2\n", "", "line 3: a quotation mark"},
		{"x\x00\n", "", "not plain text"},
		{"a;b\n1;2\n", "", "semicolon"},
		{"id,x\n1,\n", "x", `line 2: column "x" is empty`},
		{"id,x\n1,12 MPa\n", "", `several columns hold numbers; name the column to read: "id", "x"`},
		{"a,b\nc,d\n", "", "no column holds numbers"},
		{"yield\n1\n", "yiedl", `did you mean "yield"?`},
		{"x,x\n1,2\n", "x", "2 columns"},
	} {
		_, err := read(t, c[0], c[1])
		assert.ErrorIs(t, err, pfail.ErrInvalid, c[0])
		assert.ErrorContains(t, err, c[2], c[0])
	}
	_, err := datafile.Read(t.TempDir(), datafile.Options{})
	assert.ErrorIs(t, err, pfail.ErrInvalid)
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
