package alert

import (
	"math"

	"github.com/immucast/immucast/models"
)

// tuning is the one set of defaults for a kind. Lengths are in periods.
type tuning struct {
	// The adaptive limit is share of the forecast, kept between fewest and
	// most usual errors.
	share, fewest, most float64
	// settle is how many calm points resolve a spike.
	settle int
	// blind is the gap after which the forecast is too old to alert on.
	blind int
	// memory is that of the drift averages, which fire at bias and at unrest.
	memory, bias, unrest float64
}

func tuningFor(kind models.Kind, cycle int) tuning {
	if kind != models.Load {
		return tuning{share: 0.04, fewest: 7, most: 14, settle: 2, blind: 3, memory: 12, bias: 1.5, unrest: 3}
	}
	// A load's errors grow about as the root of its step.
	halfHours := 48 / float64(cycle)
	return tuning{
		share: 0.037 * math.Sqrt(halfHours), fewest: 7, most: 14,
		settle: max(2, cycle/16), blind: max(2, cycle/12),
		memory: max(16, float64(cycle)/2), bias: 1.3, unrest: 2.6,
	}
}
