package smoothing

import (
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// drift forecasts y(t+h) = y(t) + h·c, where c is the mean change between
// consecutive measurements. Beyond memory changes, the old ones fade.
type drift struct {
	memory        float64
	change, count float64
}

func driftDefinition() models.Definition {
	return models.Definition{
		Name: "drift", Summary: "the last value, carried on by the mean change",
		Options: []models.Option{
			{Name: "memory", Help: "periods over which the change is averaged", Default: "1000", Min: 1, Max: 1e6, Whole: true},
		},
		New: func(_ models.Setting, o models.Options) (models.Model, error) {
			return &drift{memory: o.Number("memory", 0)}, nil
		},
	}
}

func (m *drift) Learn(past *models.History) {
	if past.Observed(0) && past.Observed(-1) {
		m.count = min(m.count+1, m.memory)
		m.change += (past.Value(0) - past.Value(-1) - m.change) / m.count
	}
}

func (m *drift) Forecast(past *models.History, out []float64) {
	for i := range out {
		out[i] = past.Value(0) + float64(i+1)*m.change
	}
}

func (m *drift) State(c *state.Codec) { state.Values(c, &m.change, &m.count) }
