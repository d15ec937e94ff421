package chart

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		scale  Scale
		values []float64
		want   []string
	}{
		{Linear, []float64{-0.1, 0.3}, []string{"-0.1", "0", "0.1", "0.2", "0.3"}},
		{Log, []float64{0, 1e-4, 1, math.Inf(1)}, []string{"1e-4", "1e-3", "1e-2", "0.1", "1"}},
		{Probability, []float64{0, 0.01, 0.99}, []string{"1%", "10%", "50%", "90%", "99%"}},
	} {
		var labels []string
		for _, tick := range newRuler(c.scale, c.values).ticks(0.15) {
			labels = append(labels, tick.label)
		}
		assert.ElementsMatch(t, c.want, labels)
	}
}

func TestPathsSkipWhatHasNoPlace(t *testing.T) {
	f := frame{x: ruler{Log, 0, 2}, y: ruler{Linear, 0, 1}, width: 100}
	s := Series{Mark: Steps, X: []float64{1, 10, 0, 100}, Y: []float64{0, 0.5, 0.5, 1}}
	assert.Equal(t, "M0.0 220.0H50.0V110.0M100.0 0.0", s.path(f))
}

func TestAnyValuesAndTextGiveCleanSVG(t *testing.T) {
	const text = "<b>"
	awkward := []float64{0, 1, -1, 0.5, 5e-324, 1e300, -math.MaxFloat64, math.MaxFloat64, math.Inf(1), math.NaN()}
	for _, a := range awkward {
		assert.NotRegexp(t, `NaN|Inf|%!|<b>|"-`, Bars{text, []Bar{{text, text, a}}}.SVG())
		for _, b := range awkward {
			for _, scale := range []Scale{Linear, Log, Probability} {
				values, axis := []float64{a, b}, Axis{text, scale}
				assert.NotRegexp(t, `NaN|Inf|%!|<b>`, Plot{text, axis, axis, []Series{{Label: text, X: values, Y: values}}}.SVG())
			}
		}
	}
}
