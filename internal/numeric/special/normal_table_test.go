package special

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTabulatedNormalCDFMatchesErfc(t *testing.T) {
	for z := -4.5; z < 4.5; z += 0.00137 {
		assert.InEpsilon(t, math.Erfc(-z/math.Sqrt2)/2, NormalCDF(z), 2e-14)
	}
}
