package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/search"
	"github.com/pfail/pfail/study/internal/studyfile"
)

// searchEffort says how a method's answer is checked for missed failure regions.
type searchEffort int

const (
	searchThorough searchEffort = iota
	searchFrugal                // the method is for costly models
	searchNeedless              // it samples every region alike
	searchUseless               // it gives no interval, so it meets no target anyway
)

// searchOtherRegions checks an answer that has a target, unless the method has
// searched by itself, and sets o.Searched. It leaves outcomes from data alone.
func (a *Analysis) searchOtherRegions(ctx context.Context, o *Outcome, settings studyfile.Analysis) error {
	if o.Imprecise != nil || o.Status != pfail.OK {
		return nil
	}
	effort := a.method.search
	o.Searched = o.Searched || effort == searchNeedless
	if o.Searched || effort == searchUseless || targetOf(settings) == 0 {
		return nil
	}
	answer := search.Answer{Probability: o.Probability, Upper: o.Interval.High}
	answer.Failures.U = a.normalFailures(o)
	left := math.MaxInt
	if settings.MaxCalls > 0 {
		left = settings.MaxCalls - o.Calls
	}
	report, err := search.Check(ctx, a.problem, answer, search.Settings{Seed: settings.Seed, CallsLeft: left, Frugal: effort == searchFrugal})
	o.Searched, o.Calls, o.Warnings = report.Clear, o.Calls+report.Calls, append(o.Warnings, report.Warnings...)
	if report.Note != "" {
		o.Notes = append(o.Notes, report.Note)
	}
	return err
}

// normalFailures returns the outcome's failures in standard normal space, row after row.
func (a *Analysis) normalFailures(o *Outcome) []float64 {
	if o.Failures == nil {
		return nil
	}
	x := o.Failures()
	if x == nil {
		return nil
	}
	u := mat.DenseCopyOf(x)
	a.problem.Inputs.ToNormal(u, x)
	return u.RawMatrix().Data
}
