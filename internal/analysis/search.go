package analysis

import (
	"context"

	"github.com/pfail/pfail/internal/study"
)

// searchOtherRegions sets o.Searched for a problem whose distributions are known.
func (a *Analysis) searchOtherRegions(_ context.Context, o *Outcome, _ study.Analysis) error {
	if o.Imprecise == nil {
		o.Searched = true
	}
	return nil
}
