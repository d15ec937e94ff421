package studyfile

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study/internal/datafile"
)

func TestPairOfTwoSheetsIsRefused(t *testing.T) {
	column := func(sheet string, value float64) Variable {
		return Variable{Name: sheet, Data: &Data{Path: "tests.xlsx", Column: datafile.Column{Sheet: sheet}, Data: inference.Data{Values: []float64{value}}}}
	}
	s := Study{Variables: []Variable{column("shear", 1), column("density", 2)}, Pairs: [][2]int{{0, 1}}}
	assert.ErrorContains(t, s.checkPair(0), "different files or sheets")
}
