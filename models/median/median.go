// Package median forecasts the median of what comes next. That suits a single
// home or building, whose appliances make the mean a value that never occurs.
package median

import (
	"fmt"
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

const (
	// inputLimit bounds inputs and targets, in usual changes.
	inputLimit = 30
	// knee is the error, in usual errors, beyond which a point loses weight in
	// proportion. Least squares with such weights comes near the least absolute error.
	knee       = 0.6
	forgetting = 0.9999
	// sharedPrior is the variance of a coefficient before any data.
	sharedPrior = 0.03
)

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{{
		Name: "median", Summary: "the median of what followed like values at this time of day, for spiky meters",
		New: func(s models.Setting, _ models.Options) (models.Model, error) {
			return &model{profile: newProfile(s), next: newNext(), ahead: newAhead(s)}, nil
		},
	}}
}

// model has one regression for the next period and one for the rest of the
// curve. Both draw on a profile of the values at each time of day.
type model struct {
	profile profile
	next    next
	ahead   ahead
}

func (m *model) Learn(past *models.History) {
	if past.Observed(0) {
		m.next.learn(past)
		m.ahead.learn(past, &m.profile)
		m.profile.learn(past)
	}
	m.ahead.follow(past, &m.profile)
	m.Revise(past)
}

// Revise works out the next period's forecast.
func (m *model) Revise(past *models.History) {
	m.next.forecast(past, &m.profile, m.ahead.departuresAt(past, 0).hours)
}

func (m *model) Forecast(past *models.History, out []float64) {
	out[0] = m.next.value
	m.ahead.forecast(past, &m.profile, out)
}

func (m *model) Explain(past *models.History) models.Explanation {
	usual := m.profile.at(past, 1)
	inUnits := func(z float64) float64 { return min(past.Decode(z), math.MaxFloat64) }
	return models.Explanation{Summary: fmt.Sprintf("at the next period's time, half of the values lie from %.6g to %.6g, around %.6g",
		inUnits(usual.lower), inUnits(usual.upper), inUnits(usual.middle))}
}

func (m *model) State(c *state.Codec) {
	m.profile.State(c)
	m.next.State(c)
	m.ahead.State(c)
}

// bounded keeps an input or a target within inputLimit.
func bounded(x float64) float32 { return float32(num.Clamp(x, inputLimit)) }

// middleOf is the median of three values.
func middleOf(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }
