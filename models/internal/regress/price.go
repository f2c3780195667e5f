package regress

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

var priorPrice = Prior{Shared: 0.03, Seasonal: 0.0001, Local: 0.01, Forgetting: 0.9999, LocalForgetting: 0.998, Knee: 0.6}

const (
	// Volatility is a fading mean of the returns' size, pulled toward its long-run mean.
	volatilityRate  = 0.1
	volatilityFloor = 0.7
	// An input's weight scales how far its coefficient is expected to be from 0.
	weightDrift     = 0.05
	weightAsymmetry = 0.5
	weightSecond    = 0.5
	weightLags      = 0.3
	weightTrend     = 0.05
	weightSeason    = 0.3
)

// priceWindow is how many returns the inputs and the volatility look back.
const priceWindow = 52

// price forecasts the next return from earlier ones, all in units of the
// current volatility, and feeds its forecasts back for the periods after.
type price struct {
	regression Regression
	row        Row
	returns    []float64 // scratch, oldest first
}

func newPrice(s models.Setting, build func(Shape) Regression) *price {
	shape := Shape{Inputs: 12, Seasons: 1, Prior: priorPrice, Axes: []string{"last return", "return before"}}
	return &price{regression: build(shape), row: shape.newRow(), returns: make([]float64, 0, priceWindow+s.Horizon)}
}

// load reads the returns up to an origin, and gives their volatility.
func (m *price) load(past *models.History, origin int) (volatility float64) {
	m.returns, volatility = m.returns[:0], past.Scale()
	for at := origin - priceWindow + 1; at <= origin; at++ {
		r := past.Value(at) - past.Value(at-1)
		m.returns = append(m.returns, r)
		if past.Observed(at) {
			volatility += volatilityRate * (math.Abs(r) - volatility)
		}
	}
	return (1-volatilityFloor)*volatility + volatilityFloor*past.Scale()
}

func (m *price) fill(target models.Period, volatility float64) *Row {
	n := len(m.returns)
	lag := func(k int) float64 { return clamp(m.returns[n-k]/volatility, 8) }
	trend := func(k int) float64 {
		sum := 0.0
		for _, r := range m.returns[n-k:] {
			sum += r
		}
		return clamp(sum/volatility/math.Sqrt(float64(k)), 8)
	}
	sin, cos := math.Sincos(2 * math.Pi * float64(target.Day) / 365.2425)
	m.row.setInputs(weightDrift, lag(1), weightAsymmetry*(math.Abs(lag(1))-1), weightSecond*lag(2), weightLags*lag(3), weightLags*lag(4),
		weightTrend*trend(13), weightTrend*trend(priceWindow), weightSeason*sin, weightSeason*cos, weightSeason*2*sin*cos, weightSeason*(cos*cos-sin*sin))
	m.row.Premise = append(m.row.Premise[:0], lag(1), lag(2)/2)
	return &m.row
}

func (m *price) Learn(past *models.History) {
	if past.Observed(0) && past.Observed(-1) {
		volatility := m.load(past, -1)
		m.regression.Learn(m.fill(past.Period(0), volatility), clamp((past.Value(0)-past.Value(-1))/volatility, 8))
	}
}

func (m *price) Forecast(past *models.History, out []float64) {
	volatility, level := m.load(past, 0), past.Value(0)
	for i := range out {
		if !math.IsNaN(level) {
			r := volatility * m.regression.Predict(m.fill(past.Period(i+1), volatility))
			m.returns = append(m.returns, r)
			level += r
		}
		out[i] = level
	}
}

func (m *price) Explain(past *models.History) models.Explanation {
	return m.regression.Explain(m.fill(past.Period(1), m.load(past, 0)))
}

func (m *price) State(c *state.Codec) { m.regression.State(c) }
