package mcmc

import (
	"fmt"

	"github.com/pfail/pfail/internal/engine/invalid"
)

// Kernel is a way to move a chain.
type Kernel string

const (
	// Adaptive is adaptive conditional sampling (Papaioannou, Betz, Zwirglmaier
	// and Straub, 2015). It needs no tuning in any number of variables, but
	// suits only densities on the scale of the standard normal.
	Adaptive Kernel = "adaptive"
	// ModifiedMetropolis accepts or rejects each component by itself (Au and
	// Beck, 2001).
	ModifiedMetropolis Kernel = "modified_metropolis"
	// Stretch moves a chain along the line to another (Goodman and Weare, 2010),
	// so scale and correlation do not slow it. It suits few variables.
	Stretch Kernel = "stretch"
)

// targetAcceptance is the best rate for a random walk in one dimension.
const targetAcceptance = 0.44

// MinChains returns the fewest chains with which the kernel works in dim
// variables. Stretch moves never leave the span of their starting points.
func (k Kernel) MinChains(dim int) int {
	if k == Stretch {
		return 2 * (dim + 1)
	}
	return 1
}

func (k Kernel) validate() error {
	if k != Adaptive && k != ModifiedMetropolis && k != Stretch {
		return invalid.Input("Kernel", fmt.Errorf("%q is none of %s, %s and %s", string(k), Adaptive, ModifiedMetropolis, Stretch))
	}
	return nil
}

func (k Kernel) validateChains(chains, dim int) error {
	if least := k.MinChains(dim); chains < least {
		return invalid.Input("Kernel", fmt.Errorf("%s needs at least %d chains for %d variables, not %d", k, least, dim, chains))
	}
	return nil
}
