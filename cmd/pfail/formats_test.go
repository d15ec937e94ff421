package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/study"
)

// shape lists the key and kind of each value in a JSON text. The keys of params
// depend on the family drawn, and null can stand for any number.
func shape(t *testing.T, path string, value json.RawMessage) (paths []string) {
	switch value[0] {
	case '{':
		var object map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(value, &object))
		for key, member := range object {
			if strings.HasSuffix(path, ".params") {
				key = "*"
			}
			paths = append(paths, shape(t, path+"."+key, member)...)
		}
	case '[':
		var elements []json.RawMessage
		require.NoError(t, json.Unmarshal(value, &elements))
		for _, element := range elements {
			paths = append(paths, shape(t, path+"[]", element)...)
		}
	case '"':
		if !strings.HasSuffix(path, "warnings[]") {
			paths = []string{path + ": text"}
		}
	default:
		paths = []string{path + ": number"}
	}
	return paths
}

// Studies of format 1 must still run, and give all that their stored results hold.
func TestFormat1IsKept(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../testdata/results/1")))
	t.Chdir(dir)
	for stored, line := range map[string]string{
		"data.json":   "run data.toml --export-candidates new-candidates.csv --export-failures new-failures.csv",
		"subset.json": "run system.toml", "sorm.json": "run system.toml --method sorm", "chaos.json": "run system.toml --method chaos",
		"dry-run.json": "run system.toml --dry-run", "compare.json": "compare system.toml --methods subset --repeat 2",
		"fit.json": "fit tests.csv --column strength --censored runout",
	} {
		root, out := &cobra.Command{}, &bytes.Buffer{}
		root.AddCommand(runCommand(study.Settings{}), fitCommand(), compareCommand(study.Settings{}))
		root.SetArgs(append(strings.Fields(line), "--json"))
		root.SetOut(out)
		root.SetErr(io.Discard)
		require.NoError(t, root.ExecuteContext(t.Context()), line)
		want, err := os.ReadFile(filepath.Clean(stored))
		require.NoError(t, err)
		assert.Subset(t, shape(t, "", out.Bytes()), shape(t, "", want), line)
	}
	for _, name := range []string{"candidates.csv", "failures.csv"} {
		assert.Equal(t, heading(t, name), heading(t, "new-"+name))
	}
}

func heading(t *testing.T, path string) string {
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	first, _, _ := strings.Cut(string(content), "\n")
	return first
}
