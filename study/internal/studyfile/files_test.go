package studyfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/study/internal/studyfile"
)

func TestSavedOnWindows(t *testing.T) {
	source := strings.ReplaceAll("title = 'Träger'\n"+variable(`data='.\d.csv';column=1`), "\n", "\r\n")
	for _, code := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
		saved, err := code.NewEncoder().String(source)
		require.NoError(t, err)
		s, err := studyfile.Load(write(t, saved))
		require.NoError(t, err)
		assert.Equal(t, "Träger", s.Title)
		assert.Equal(t, []float64{1, 2, 3}, s.Variables[0].Data.Data.Values)
	}
}

func TestTrapsAndLimits(t *testing.T) {
	for keys, want := range map[string]string{
		`data="C:\data\d.csv"`:                   "single quotes",
		`data="tests\new.csv"`:                   "single quotes",
		"data='d.csv';decimal='dot'":             "point",
		"data='d.csv';[analysis];candidates=1e9": "at most 10000000",
		normal + ";[analysis];samples=1e12":      "at most 20000000",
		strings.Repeat("[[variable]];", 20_000):  "20000 at most",
	} {
		_, err := studyfile.Load(write(t, variable(keys)))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(variable(normal + ";min=0;[analysis];samples=1e3;[constants];a.b={c=[1]}"))
	f.Add(variable("distribution='beta';alpha=1;beta=2"))
	f.Fuzz(func(t *testing.T, source string) {
		if strings.Contains(source, "data") {
			t.Skip("the study could name any file")
		}
		if _, err := studyfile.Load(write(t, source)); err != nil {
			require.ErrorIs(t, err, pfail.ErrInvalid)
		}
	})
}

func TestBoundsOnCensoredValues(t *testing.T) {
	data := filepath.Join(t.TempDir(), "c.csv")
	require.NoError(t, os.WriteFile(data, []byte("x,c\n1,>\n5,\n9,<\n7,>\n"), 0o600))
	keys := "data='" + data + "';censored='c';min=2;"
	s, err := studyfile.Load(write(t, variable(keys+"max=8")))
	require.NoError(t, err)
	assert.Len(t, s.Variables[0].Data.Data.Censoring, 4)
	_, err = studyfile.Load(write(t, variable(keys+"max=7")))
	assert.ErrorContains(t, err, "max: rules out the value 7")
}
