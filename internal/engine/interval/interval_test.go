package interval

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestStudentMatchesItsQuantile(t *testing.T) {
	for _, freedom := range []float64{1, 4.9, 5, 7, 15, 1000} {
		assert.InEpsilon(t, distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975), Student(freedom), 2e-4)
	}
}

func TestBinomialEndsLeaveTheRightTails(t *testing.T) {
	i := Binomial(7, 200)
	assert.InDelta(t, 0.025, distuv.Binomial{N: 200, P: i.Low}.Survival(6), 1e-9)
	assert.InDelta(t, 0.025, distuv.Binomial{N: 200, P: i.High}.CDF(7), 1e-9)
}
