package journal

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A limit on file size stands in for a full disk: the write is cut short alike.
func TestFullDiskLosesNothingAndTheJournalGoesOn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.txt")
	size := len(written(t, path, 3))
	j, err := Open(path, "model")
	require.NoError(t, err)
	var unlimited syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &unlimited))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size + 25), Max: unlimited.Max}))
	full := j.Append([]float64{1.0 / 7}, []float64{1.0 / 9})
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &unlimited))
	require.ErrorContains(t, full, "what it holds is safe")
	require.NoError(t, j.Append([]float64{7}, []float64{8}))
	require.NoError(t, j.Close())

	j, err = Open(path, "model")
	require.NoError(t, err)
	defer j.Close()
	assert.Len(t, j.known, 4)
}
