//go:build study

package isus_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail/isus"
	"github.com/pfail/pfail/methods/kriging"
)

func TestStudyOfWholeJobs(t *testing.T) {
	for _, method := range []struct {
		name             string
		settings         isus.Settings
		jobs, unanswered int
	}{
		{"auto", isus.Settings{Refine: true}, 500, 5},
		{"kriging", isus.Settings{Kriging: &kriging.Settings{}}, 40, 8},
	} {
		unanswered := 0
		for seed := range uint64(method.jobs) {
			j := newJob(seed)
			if faults, answered := j.faults(t.Context(), t, method.settings); answered {
				assert.Empty(t, faults, "%s: %+v", method.name, j)
			} else {
				unanswered++
				t.Logf("%s has no answer for %+v: %v", method.name, j, faults)
			}
		}
		assert.LessOrEqual(t, unanswered, method.unanswered, method.name)
	}
}
