package regress

import (
	"math"

	"github.com/immucast/immucast/internal/num"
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

// priceTerms is what a price's row starts from.
type priceTerms struct {
	returns    []float64 // oldest first
	volatility float64
	sin, cos   float64 // of the target's place in the year
}

// lag is the k-th last return, in volatilities.
func (t *priceTerms) lag(k int) float64 {
	return num.Clamp(t.returns[len(t.returns)-k]/t.volatility, returnLimit)
}

var priceFeatures = []feature[priceTerms]{
	{"drift", func(*priceTerms) float64 { return 1 }},
	{"last return", func(t *priceTerms) float64 { return t.lag(1) }},
	{"return 2 back", func(t *priceTerms) float64 { return t.lag(2) }},
	{"return 3 back", func(t *priceTerms) float64 { return t.lag(3) }},
	{"return 4 back", func(t *priceTerms) float64 { return t.lag(4) }},
	{"return 5 back", func(t *priceTerms) float64 { return t.lag(5) }},
	{"return 6 back", func(t *priceTerms) float64 { return t.lag(6) }},
	{"return 7 back", func(t *priceTerms) float64 { return t.lag(7) }},
	{"return 8 back", func(t *priceTerms) float64 { return t.lag(8) }},
	{"size of the last return", func(t *priceTerms) float64 { return math.Abs(t.lag(1)) - 1 }},
	{"season (sine)", func(t *priceTerms) float64 { return t.sin }},
	{"season (cosine)", func(t *priceTerms) float64 { return t.cos }},
	{"half-year (sine)", func(t *priceTerms) float64 { return 2 * t.sin * t.cos }},
	{"half-year (cosine)", func(t *priceTerms) float64 { return t.cos*t.cos - t.sin*t.sin }},
}

// priceWeights scales each feature by how far from 0 its coefficient may well be.
var priceWeights = [...]float32{0.2, 1, 0.8, 0.25, 0.25, 0.15, 0.15, 0.15, 0.15, 0.6, 0.35, 0.35, 0.35, 0.35}

// price forecasts the next return from earlier ones, all in units of the
// current volatility, and feeds its forecasts back for the periods after.
type price struct {
	regression Regression
	row        Row
	returns    []float64 // scratch, oldest first
	terms      priceTerms
}

func newPrice(s models.Setting, build func(Shape) Regression) *price {
	shape := Shape{Features: names(priceFeatures), Seasons: 1, Pattern: 4, Prior: priorPrice, Axes: []string{"last return", "return before", "season (sine)", "season (cosine)"}}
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
	t := &m.terms
	t.returns, t.volatility = m.returns, volatility
	t.sin, t.cos = math.Sincos(2 * math.Pi * float64(target.Day) / 365.2425)
	for i, f := range priceFeatures {
		m.row.Features[i] = float32(f.value(t)) * priceWeights[i]
	}
	m.row.Premise = append(m.row.Premise[:0], t.lag(1), t.lag(2)/2, t.sin/2, t.cos/2)
	m.row.Pattern = append(m.row.Pattern[:0], t.lag(1), t.lag(2)/2, 1.5*t.sin, 1.5*t.cos)
	return &m.row
}

func (m *price) Learn(past *models.History) {
	if past.Observed(0) && past.Observed(-1) {
		volatility := m.load(past, -1)
		row := m.fill(past.Period(0), volatility)
		m.regression.Learn(row, num.Clamp((past.Value(0)-past.Value(-1))/volatility, returnLimit)-momentum*row.Premise[0])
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
	volatility := m.load(past, 0)
	return withTraits(m.regression.Explain(m.fill(past.Period(1), volatility)), priceTraits(past, volatility)...)
}

func (m *price) State(c *state.Codec) { m.regression.State(c) }
