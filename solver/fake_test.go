package solver_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail/solver"
)

// TestMain lets the test binary play the solver.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) < 3:
	case os.Args[1] == "solve":
		deck, _ := os.ReadFile("deck.txt")
		x, _ := strconv.ParseFloat(strings.Fields(string(deck))[0], 64)
		fmt.Printf("iteration: y = 0\nfinal: y = %s\n", respond(x, os.Args[2]))
		return
	case os.Args[1] == "serve":
		fmt.Println("Welcome, 1 2 3")
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			fields := strings.Fields(lines.Text())
			x, _ := strconv.ParseFloat(fields[1], 64)
			fmt.Println("result 0 999") // to no request
			if x == reportsError {
				fmt.Println("error", fields[0], "diverged")
			}
			fmt.Println("result", fields[0], respond(x, os.Args[2]))
		}
		return
	case os.Args[1] == "analyze":
		var settings solver.Settings
		_ = json.Unmarshal([]byte(os.Args[2]), &settings)
		s, err := solver.Open(settings)
		if err == nil {
			err = s.Evaluate(context.Background(), mat.NewDense(3, 1, []float64{1, 2, 3}), make([]float64, 3))
		}
		fmt.Println(err)
		return
	case os.Args[1] == "linger":
		for range 600 {
			_ = os.WriteFile(filepath.Join(os.Args[2], "heartbeat"), nil, 0o600)
			time.Sleep(10 * time.Millisecond)
		}
		return
	}
	os.Exit(m.Run())
}

// Inputs on which the solver misbehaves.
const (
	crashes = 100 + iota
	hangs
	overflows
	complains
	crashesOnce
	mutters
	repliesTwice
	reportsError
)

// respond doubles x, in Fortran's notation.
func respond(x float64, scratch string) string {
	switch x {
	case crashes:
		fmt.Fprintln(os.Stderr, "singular matrix")
		os.Exit(3)
	case hangs:
		_ = exec.Command(os.Args[0], "linger", scratch).Run()
	case overflows:
		return "********"
	case repliesTwice:
		return "1 2"
	case complains:
		fmt.Println("*ERROR in element 7")
	case mutters:
		fmt.Fprintln(os.Stderr, "*ERROR in element 8")
	case crashesOnce:
		if os.Mkdir(filepath.Join(scratch, "tried"), 0o700) == nil {
			os.Exit(1)
		}
	}
	return strings.Replace(fmt.Sprintf("%.15E", 2*x), "E", "D", 1)
}

func fakeSettings(tb testing.TB, persistent bool) solver.Settings {
	tb.Helper()
	dir := tb.TempDir()
	settings := solver.Settings{
		Command: []string{os.Args[0], "serve", dir}, Inputs: []solver.Input{{Name: "x"}}, Outputs: []solver.Output{{Name: "y"}},
		Workdir: filepath.Join(dir, "runs"), FailureText: []string{"*ERROR"}, Persistent: persistent,
	}
	if !persistent {
		settings.Command[1], settings.Outputs[0].Pattern = "solve", `y = (\S+)$`
		settings.Templates = []string{filepath.Join(dir, "deck.txt")}
		require.NoError(tb, os.WriteFile(settings.Templates[0], []byte("{{x}}\n"), 0o600))
	}
	return settings
}

// evaluate opens a solver for one batch.
func evaluate(t *testing.T, settings solver.Settings, x ...float64) ([]float64, solver.Counts, error) {
	t.Helper()
	s, err := solver.Open(settings)
	require.NoError(t, err)
	g := make([]float64, len(x))
	err = s.Evaluate(t.Context(), mat.NewDense(len(x), 1, x), g)
	require.NoError(t, s.Close())
	return g, s.Counts(), err
}
