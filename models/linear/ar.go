package linear

import (
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/stationary"
)

// ar forecasts ẑ(t) = Σ φ(k)·z(t-k), with φ from the Yule-Walker equations
// over a sliding window.
type ar struct {
	series *stationary.Series
	filter filter
}

func arDefinition() models.Definition {
	return models.Definition{
		Name: "ar", Summary: "autoregression, by the Yule-Walker equations",
		Options: []models.Option{
			{Name: "lags", Help: "past values in the sum", Default: "2", Min: 1, Max: 24, Whole: true},
			stationary.WindowOption(),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return &ar{stationary.New(s, o), filter{phi: make([]float64, int(o.Number("lags", 0)))}}, nil
		},
	}
}

func (m *ar) Learn(past *models.History) {
	if m.series.Learn(past) {
		z, trusted := m.series.Window()
		yuleWalker(z, trusted, m.filter.phi)
	}
}

// yuleWalker solves for phi by the Levinson-Durbin recursion. Untrusted values
// count as 0, which keeps the autocovariances valid and so the filter stable.
func yuleWalker(z []float64, trusted []bool, phi []float64) {
	r := make([]float64, len(phi)+1)
	for lag := range r {
		for t := lag; t < len(z); t++ {
			if trusted[t] && trusted[t-lag] {
				r[lag] += z[t] * z[t-lag]
			}
		}
	}
	clear(phi)
	unexplained := r[0]
	for n := 0; n < len(phi) && unexplained > 1e-12*r[0]; n++ {
		k := r[n+1]
		for i := range n {
			k -= phi[i] * r[n-i]
		}
		k /= unexplained
		for i, j := 0, n-1; i <= j; i, j = i+1, j-1 {
			phi[i], phi[j] = phi[i]-k*phi[j], phi[j]-k*phi[i]
		}
		phi[n] = k
		unexplained *= 1 - k*k
	}
}

func (m *ar) Forecast(past *models.History, out []float64) { m.filter.forecast(m.series, past, out) }

func (m *ar) Explain(*models.History) models.Explanation {
	return m.series.Explain(equation("z(t)", terms(m.filter.phi, "z")))
}

func (m *ar) State(c *state.Codec) {
	m.series.State(c)
	state.Fixed(c, m.filter.phi)
}
