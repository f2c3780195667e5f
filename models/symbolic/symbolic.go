// Package symbolic forecasts with a formula that is evolved by clonal selection.
package symbolic

import (
	"fmt"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/stationary"
)

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{{
		Name: "symbolic", Summary: "a readable formula of past values, evolved by clonal selection",
		Options: []models.Option{
			{Name: "lags", Help: "past values that the formula may use", Default: "3", Min: 1, Max: 20, Whole: true},
			{Name: "head", Help: "most operators in the formula", Default: "7", Min: 3, Max: 25, Whole: true},
			{Name: "population", Help: "antibodies, which have one generation with each point", Default: "10", Min: 4, Max: 80, Whole: true},
			stationary.WindowOption(),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			population, head, lags := int(o.Number("population", 0)), int(o.Number("head", 0)), int(o.Number("lags", 0))
			return &model{stationary.New(s, o), newEvolution(population, head, lags, s.Seed)}, nil
		},
	}}
}

// model forecasts ẑ(t) = f(z(t-1), …, z(t-lags)), where f is the antibody with
// the highest affinity to a sliding window.
type model struct {
	series    *stationary.Series
	evolution *evolution
}

func (m *model) Learn(past *models.History) {
	if !m.series.Learn(past) {
		return
	}
	z, trusted := m.series.Window()
	lags := m.evolution.variables
	a := antigen{target: z[lags:], trusted: trusted[lags:]}
	for lag := 1; lag <= lags; lag++ {
		a.columns = append(a.columns, z[lags-lag:len(z)-lag])
	}
	m.evolution.generation(&a)
}

func (m *model) Forecast(past *models.History, out []float64) {
	lags := m.evolution.variables
	e := evaluator{columns: make([][]float64, lags)}
	m.series.Forecast(past, lags, out, func(recent []float64) float64 {
		for v := range e.columns {
			e.columns[v] = recent[lags-1-v : lags-v]
		}
		values, _ := e.evaluate(m.evolution.population[0])
		return values[0]
	})
}

func (m *model) Explain(*models.History) models.Explanation {
	lag := func(v int) string { return fmt.Sprintf("z(t-%d)", v+1) }
	return m.series.Explain("z(t) = " + m.evolution.population[0].formula(lag))
}

func (m *model) State(c *state.Codec) {
	m.series.State(c)
	m.evolution.State(c)
}
