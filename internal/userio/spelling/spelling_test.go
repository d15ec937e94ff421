package spelling_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail/internal/userio/spelling"
)

func TestSuggest(t *testing.T) {
	options := []string{"samples", "seed", "sd", "target_cov", "R", "größe"}
	for word, want := range map[string]string{
		"sapmles": "samples", "SEED": "seed", "std": "sd", "targetcov": "target_cov", "r": "R", "gröse": "größe",
		"load": "", "S": "", "": "",
	} {
		assert.Equal(t, want, spelling.Suggest(word, options), word)
	}
}

func TestHint(t *testing.T) {
	assert.Equal(t, `did you mean "eff"?`, spelling.Hint("ef", []string{"u", "eff"}))
	assert.Equal(t, "choose from u, eff", spelling.Hint("other", []string{"u", "eff"}))
}
