// Package regress turns a regression into a forecaster. For each kind of
// series it chooses the features and the target, and builds the curve ahead;
// the regression only maps one row of numbers to another number.
package regress

import (
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

// Row is the features for one forecast. They and the target are of order 1.
type Row struct {
	// Features begin with a constant.
	Features []float32
	// Premise is a few numbers that say what sort of moment this is. The
	// first two make sense on their own.
	Premise []float64
	// Pattern is a longer premise, for a memory to compare. Load has none.
	Pattern []float64
	// Season is the part of the cycle that the target falls in.
	Season int
}

// Shape describes the rows that a regression will see.
type Shape struct {
	// Features names the features.
	Features []string
	Seasons  int
	// Distinct, if set, is how many of the seasons are worth telling apart.
	Distinct int
	// Axes names the coordinates of the premise.
	Axes []string
	// Pattern is the length of the pattern.
	Pattern int
	Prior   Prior
}

// Prior is what a regression may assume of these rows before it has seen any.
type Prior struct {
	// Shared, Seasonal and Local are the variances of coefficients that serve
	// all rows, of one season's departures from those, and of one fuzzy rule's.
	Shared, Seasonal, Local float64
	// Forgetting is what each new row leaves of the weight of a shared
	// regression's older rows. A season or rule sees fewer, and keeps fewer.
	Forgetting, LocalForgetting float64
	// Knee is the error, in usual errors, beyond which a row loses weight.
	Knee float64
	// LeastStrength, where rows are plenty, is how strongly a fuzzy rule must fire to learn from one.
	LeastStrength float64
}

// NewFilters returns many filters for the first n features. Long rows get packed ones.
func (s Shape) NewFilters(count, n int, prior float64) rls.Bank {
	if n > 32 {
		return rls.NewPackedBank(count, n, prior)
	}
	return rls.NewBank(count, n, prior)
}

func (s Shape) newRow() Row {
	return Row{Features: make([]float32, len(s.Features)), Premise: make([]float64, len(s.Axes))}
}

// Regression learns a target from rows.
type Regression interface {
	Learn(row *Row, target float64)
	// Predict returns NaN to abstain. It changes no state.
	Predict(row *Row) float64
	Explain(row *Row) models.Explanation
	State(c *state.Codec)
}

// New returns a model made of the regressions that build supplies.
func New(s models.Setting, build func(Shape) Regression) models.Model {
	switch s.Kind {
	case models.Load:
		return newLoad(s, build)
	case models.Price:
		return newPrice(s, build)
	case models.Total:
		return newTotal(s, build)
	default:
		return newInflow(s, build)
	}
}
