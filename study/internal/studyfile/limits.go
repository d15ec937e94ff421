package studyfile

import (
	"fmt"

	"github.com/pfail/pfail/internal/engine/limitstate"
)

const (
	largestStudy  = 4 << 20
	mostVariables = 20_000
	mostKeys      = 10_000     // in one table
	mostDrawn     = 10_000_000 // candidates times variables known from data
)

func (f *file) tooManyKeys(offset int) error {
	return f.errorAt(offset, "", fmt.Errorf("a table may hold %d keys at most; remove some", mostKeys))
}

// checkCounts refuses counts that would exhaust memory.
func (s *Study) checkCounts() error {
	if most := limitstate.MostSamples(len(s.Variables)); s.Analysis.Samples > most {
		return s.KeyError("analysis", "samples", fmt.Errorf("must be at most %d in this study, not %d", most, s.Analysis.Samples))
	}
	fromData := 0
	for _, v := range s.Variables {
		if v.Data != nil {
			fromData++
		}
	}
	if most := mostDrawn / max(fromData, 1); s.Analysis.Candidates > most {
		return s.KeyError("analysis", "candidates", fmt.Errorf("must be at most %d in this study, not %d", most, s.Analysis.Candidates))
	}
	return nil
}
