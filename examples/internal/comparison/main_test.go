package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTableHasEveryMethodNearTheReference(t *testing.T) {
	foundation := subjects()[0]
	foundation.runs = 2
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out, []subject{foundation}))
	for _, m := range foundation.methods {
		assert.Regexp(t, `\| `+m.name+` \| (0\.[5-9]|1\.[0-5])`, out.String())
	}
}
