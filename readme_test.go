package pfail_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReadmeProgramRuns(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	_, rest, _ := strings.Cut(string(readme), "```go\n")
	program, _, _ := strings.Cut(rest, "```")
	path := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(path, []byte(program), 0o600))
	out, err := exec.CommandContext(t.Context(), "go", "run", path).CombinedOutput()
	require.NoError(t, err, "%s", out)
	var mean, bound float64
	_, err = fmt.Sscanf(string(out), "pf %e, safe bound %e", &mean, &bound)
	require.NoError(t, err, "%s", out)
	assert.IsIncreasing(t, []float64{0, mean, bound, 1})
	assert.Contains(t, string(out), "status: ok target: met warnings: []")
}
