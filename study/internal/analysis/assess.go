package analysis

import (
	"context"

	"github.com/pfail/pfail"
)

// assess adds what can be said of an answer without more model calls.
func (o *Outcome) assess(ctx context.Context, target float64) error {
	if o.Status == pfail.OK && o.Imprecise != nil {
		combined, err := o.Imprecise.Posterior()
		if err != nil {
			return err
		}
		shares, err := o.Imprecise.Shares(ctx)
		if err != nil {
			return err
		}
		o.Combined = &combined
		for i := range o.Fits {
			o.Fits[i].Share = shares[o.Fits[i].variable]
		}
	}
	o.warnOfSlips()
	if target > 0 {
		o.Target = o.judge(target)
	}
	return nil
}

func (o *Outcome) warnOfSlips() {
	const fewCandidates = 100
	if o.Status == pfail.OK && o.Probability > 0.5 {
		o.Warnings = append(o.Warnings, "failure is more likely than not; check the units, and that failure is g <= 0")
	}
	if o.Combined != nil && len(o.Imprecise.Candidates) < fewCandidates {
		o.Warnings = append(o.Warnings, "with under 100 candidates the band is rough, and mostly too narrow; more of them cost no model calls")
	}
}
