//go:build unix

package journal

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestAStartingChildDoesNotKeepTheLock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.txt")
	first, err := Open(path, "model")
	require.NoError(t, err)
	inherited, err := unix.Dup(int(first.file.Fd())) // what a child holds until it runs its program
	require.NoError(t, err)
	defer unix.Close(inherited)
	require.NoError(t, first.Close())

	second, err := Open(path, "model")
	require.NoError(t, err)
	require.NoError(t, second.Close())
}
