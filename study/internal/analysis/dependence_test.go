package analysis

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/pfail/pfail/study/internal/studyfile"
)

// shareWarned is over synthetic tables whose columns have the given weight of a common part.
func shareWarned(columns, rows int, common float64) float64 {
	const studies = 1000
	random, warned := rand.New(rand.NewPCG(1, 2)), 0
	for range studies {
		s := &studyfile.Study{}
		for j := range columns {
			data := &studyfile.Data{Path: "synthetic.csv"}
			data.Column.Name = strconv.Itoa(j)
			s.Variables = append(s.Variables, studyfile.Variable{Name: data.Column.Name, Data: data})
		}
		for line := range rows {
			shared := common * random.NormFloat64()
			for _, v := range s.Variables {
				c := &v.Data.Column
				c.Lines, c.Values = append(c.Lines, line), append(c.Values, shared+random.NormFloat64())
			}
		}
		if dependenceWarnings(s) != nil {
			warned++
		}
	}
	return float64(warned) / studies
}

func TestDependenceIsSeenWithFewFalseAlarms(t *testing.T) {
	for _, size := range [][2]int{{2, 4}, {2, 10}, {2, 100}, {12, 8}, {12, 15}, {12, 30}} {
		share := shareWarned(size[0], size[1], 0)
		if t.Log(size, share); share > 0.015 {
			t.Errorf("%d columns of %d rows: %g false alarms", size[0], size[1], share)
		}
	}
	if share := shareWarned(2, 25, 2); share < 0.95 {
		t.Errorf("a correlation of 0.8 in 25 rows is seen in only %g of studies", share)
	}
}
