package regress

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

var priorPrice = Prior{Shared: 0.2, Seasonal: 0.0001, Local: 0.2, Forgetting: 0.999, LocalForgetting: 0.995, Knee: 0.65}

const (
	// momentum is the share of a return that is taken to carry on, before
	// anything is learned. It is what averaging a random walk over each period
	// brings about (Working, 1960), and most weekly prices are such averages.
	momentum = 0.25
	// Volatility is a fading mean of the size of the last priceWindow returns,
	// pulled toward its long-run mean by volatilityFloor.
	priceWindow     = 52
	volatilityRate  = 0.1
	volatilityFloor = 0.75
	// returnLimit bounds returns, in volatilities.
	returnLimit = 8.0
)

// priceWeights scales each input by how far from 0 its coefficient may well
// be: a drift, eight returns, the size of the last, and two yearly harmonics.
var priceWeights = [...]float64{0.2, 1, 0.8, 0.25, 0.25, 0.15, 0.15, 0.15, 0.15, 0.6, 0.35, 0.35, 0.35, 0.35}

// price forecasts the next return from earlier ones, all in units of the
// current volatility, and feeds its forecasts back for the periods after.
type price struct {
	regression Regression
	row        Row
	returns    []float64 // scratch, oldest first
}

func newPrice(s models.Setting, build func(Shape) Regression) *price {
	shape := Shape{Inputs: len(priceWeights), Seasons: 1, Pattern: 4, Prior: priorPrice, Axes: []string{"last return", "return before", "season (sine)", "season (cosine)"}}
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
	lag := func(k int) float64 { return clamp(m.returns[n-k]/volatility, returnLimit) }
	sin, cos := math.Sincos(2 * math.Pi * float64(target.Day) / 365.2425)
	m.row.setInputs(1, lag(1), lag(2), lag(3), lag(4), lag(5), lag(6), lag(7), lag(8),
		math.Abs(lag(1))-1, sin, cos, 2*sin*cos, cos*cos-sin*sin)
	for i, weight := range priceWeights {
		m.row.Inputs[i] *= float32(weight)
	}
	m.row.Premise = append(m.row.Premise[:0], lag(1), lag(2)/2, sin/2, cos/2)
	m.row.Pattern = append(m.row.Pattern[:0], lag(1), lag(2)/2, 1.5*sin, 1.5*cos)
	return &m.row
}

func (m *price) Learn(past *models.History) {
	if past.Observed(0) && past.Observed(-1) {
		volatility := m.load(past, -1)
		row := m.fill(past.Period(0), volatility)
		m.regression.Learn(row, clamp((past.Value(0)-past.Value(-1))/volatility, returnLimit)-momentum*row.Premise[0])
	}
}

func (m *price) Forecast(past *models.History, out []float64) {
	volatility, level := m.load(past, 0), past.Value(0)
	for i := range out {
		if !math.IsNaN(level) {
			row := m.fill(past.Period(i+1), volatility)
			r := volatility * (momentum*row.Premise[0] + m.regression.Predict(row))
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
