package bayesian

import (
	"errors"
	"fmt"
	"math"

	"github.com/pfail/pfail/distributions"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/engine/parallel"
	"github.com/pfail/pfail/internal/numeric/special"
)

// ExpectedLoss returns the mean of loss(pf) by adaptive quadrature. The loss may
// have steps and kinks, but must be finite. Beside an error the mean is NaN.
func ExpectedLoss(posterior distributions.Distribution, loss func(pf float64) float64) (mean float64, err error) {
	defer invalid.OnError(&err, &mean, math.NaN())
	defer parallel.Recover(&err)
	if posterior == nil || loss == nil {
		return 0, invalid.Input("ExpectedLoss", errors.New("needs a posterior and a loss"))
	}
	if err := posterior.Validate(); err != nil {
		return 0, invalid.Input("posterior", err)
	}
	// In normal space the integrand has the same width however small pf is.
	mean, converged := special.Integrate(func(u float64) float64 {
		pf := posterior.FromNormal(u)
		value := loss(pf)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			err, value = invalid.Input("loss", fmt.Errorf("is %g at pf = %g", value, pf)), 0
		}
		return value * special.NormalDensity(u)
	}, 1e-7, -9, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 9)
	if err == nil && !converged {
		err = invalid.Input("loss", errors.New("is too irregular to integrate"))
	}
	return mean, err
}

// Event is one way to fail, with what it costs.
type Event struct {
	Posterior distributions.Distribution // of its probability
	Loss      func(pf float64) float64
}

// Risk returns the sum of the events' expected losses. That is right for any
// dependence between the events, provided that their losses add.
func Risk(events ...Event) (total float64, err error) {
	for i, event := range events {
		loss, err := ExpectedLoss(event.Posterior, event.Loss)
		if err != nil {
			return math.NaN(), fmt.Errorf("event %d: %w", i, err)
		}
		total += loss
	}
	return total, nil
}
