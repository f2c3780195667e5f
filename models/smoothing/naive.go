package smoothing

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// stateless is a model that needs nothing but the history.
type stateless struct{}

func (stateless) Learn(*models.History) {}
func (stateless) State(*state.Codec)    {}

// naive forecasts y(t+h) = y(t).
type naive struct{ stateless }

func naiveDefinition() models.Definition {
	return models.Definition{
		Name: "naive", Summary: "the last value",
		New: func(models.Setting, models.Options) (models.Model, error) { return naive{}, nil },
	}
}

func (naive) Forecast(past *models.History, out []float64) {
	for i := range out {
		out[i] = past.Value(0)
	}
}

// seasonalNaive forecasts y(t+h) = y(t+h-m), where m is a week of load (a day
// until a week is known), or else one cycle.
type seasonalNaive struct {
	stateless
	setting models.Setting
}

func seasonalNaiveDefinition() models.Definition {
	return models.Definition{
		Name: "seasonal-naive", Summary: "the value a season ago: a week for load and trading days, else a year",
		New: func(s models.Setting, _ models.Options) (models.Model, error) {
			return seasonalNaive{setting: s}, nil
		},
	}
}

func (m seasonalNaive) Forecast(past *models.History, out []float64) {
	cycles := 1
	if m.setting.Kind == models.Load && past.Len() >= 7*m.setting.Cycle {
		cycles = 7
	}
	for i := range out {
		switch at := past.CyclesBefore(i+1, cycles); {
		case at > 0:
			out[i] = out[at-1]
		case at > -past.Len():
			out[i] = past.Value(at)
		default:
			out[i] = math.NaN()
		}
	}
}
