package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfail/pfail/internal/numeric/special"
)

func TestChoosesTheDiameterThatTheClosedFormChooses(t *testing.T) {
	best, least := 0.0, math.Inf(1)
	for diameter := 22.0; diameter <= 27; diameter++ {
		a := area(diameter)
		pf := special.NormalCDF((force.Mean - a*strength.Mean) / math.Hypot(a*strength.SD, force.SD))
		if cost := loss(pf) + costOfSteel*a; cost < least {
			best, least = diameter, cost
		}
	}
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	assert.Contains(t, out.String(), fmt.Sprintf("The cheapest is %g mm.", best))
}
