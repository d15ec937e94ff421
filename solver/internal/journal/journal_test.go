package journal

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pfail/pfail/internal/testkit/property"
)

func written(t require.TestingT, path string, records int) []byte {
	j, err := Open(path, "model")
	require.NoError(t, err)
	for i := range records {
		x := float64(i) / 3
		require.NoError(t, j.Append([]float64{x, -x, x * x, 1, 2}, []float64{math.Sqrt(x)}))
	}
	require.NoError(t, j.Close())
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func TestDamageLosesOnlyTheRecordsThatItTouches(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.txt")
	whole := written(t, path, 6)
	header := bytes.IndexByte(whole, '\n') + 1
	property.Check(t, func(t *rapid.T) {
		content := bytes.Clone(whole[:rapid.IntRange(0, len(whole)).Draw(t, "length")])
		intact := max(0, bytes.Count(content, []byte("\n"))-1)
		if len(content) > header && rapid.Bool().Draw(t, "flip") {
			content[rapid.IntRange(header, len(content)-1).Draw(t, "place")] ^= 1
			intact -= 2 // a lost line end joins two records
		}
		require.NoError(t, os.WriteFile(path, content, 0o600))
		j, err := Open(path, "model")
		require.NoError(t, err)
		require.NoError(t, j.Append([]float64{9}, []float64{3}))
		require.NoError(t, j.Close())

		j, err = Open(path, "model")
		require.NoError(t, err)
		defer j.Close()
		assert.GreaterOrEqual(t, len(j.known), max(intact, 0)+1)
		for i := range 6 {
			x := float64(i) / 3
			if y, found := j.Lookup(KeyOf([]float64{x, -x, x * x, 1, 2})); found {
				assert.Equal(t, []float64{math.Sqrt(x)}, y)
			}
		}
	})
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.txt")
	for content, want := range map[string]string{"x,y\n1,2": "not a journal", "pfail journal 2 \"model\"\n": "newer", "pfail journal 1 \"other\"\n": "another model"} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := Open(path, "model")
		require.ErrorContains(t, err, want)
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, content, string(after))
	}
}

func TestFormat1StillOpens(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../../testdata/journal/1")))
	j, err := Open(filepath.Join(dir, "format1.txt"), "beam 1")
	require.NoError(t, err)
	defer j.Close()
	assert.Equal(t, map[Key][]float64{
		KeyOf([]float64{0.1, -2e-30}): {1.5, 210000}, KeyOf([]float64{1, 2}): nil, KeyOf([]float64{3, 4}): {math.Inf(-1), 0},
	}, j.known)
	_, err = Open(filepath.Join(dir, "format1.txt"), "beam 1")
	require.ErrorContains(t, err, "in use")
}

func BenchmarkReplay100000(b *testing.B) {
	path := filepath.Join(b.TempDir(), "journal.txt")
	written(b, path, 100_000)
	for b.Loop() {
		j, err := Open(path, "model")
		require.NoError(b, err)
		require.Len(b, j.known, 100_000)
		require.NoError(b, j.Close())
	}
}
