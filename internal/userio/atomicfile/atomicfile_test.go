package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFailedWriteLeavesTheEarlierFileAndNoLitter(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "report.html")
	require.NoError(t, Write(path, Text("first")))
	require.NoError(t, Check(path))
	require.ErrorIs(t, Write(path, func(w io.Writer) error {
		require.NoError(t, Text(strings.Repeat("second", 10_000))(w))
		return io.ErrShortWrite
	}), io.ErrShortWrite)
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "first", string(content))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestCheckNamesThePath(t *testing.T) {
	dir := t.TempDir()
	require.ErrorContains(t, Check(dir), "folder")
	require.ErrorContains(t, Check(filepath.Join(dir, "missing", "report.html")), "report.html")
}
