package linear

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/search"
	"github.com/immucast/immucast/models/internal/stationary"
)

// structure says what the genes of a search stand for: forward coefficients
// a, then feedback coefficients b, in
//
//	arma: ẑ(t) = Σ a(k)·z(t-k) + Σ b(k)·(z(t-k) - ẑ(t-k))
//	iir:  ẑ(t) = Σ a(k)·z(t-k) + Σ b(k)·ẑ(t-k)
//
// With differenced, the same holds for the changes of z.
type structure struct {
	lags, feedback int
	feedsOutput    bool
	differenced    bool
}

// coefficients spreads genes in [-1, 1] over ±2/k at lag k, which holds every
// stable filter of order 2 and wastes little of the box at higher orders.
func (s structure) coefficients(genes []float64) (a, b []float64) {
	all := make([]float64, len(genes))
	a, b = all[:s.lags], all[s.lags:]
	for k := range a {
		a[k] = genes[k] * 2 / float64(k+1)
	}
	for k := range b {
		b[k] = genes[s.lags+k] * float64(min(len(b), 2)) / float64(k+1)
	}
	return a, b
}

// filter returns the filter that genes describe, and whether it is stable.
func (s structure) filter(genes []float64) (filter, bool) {
	a, b := s.coefficients(genes)
	f := filter{a, b}
	if s.feedsOutput { // ẑ = z - e
		f.phi = make([]float64, max(len(a), len(b)))
		copy(f.phi, a)
		for k := range b {
			f.phi[k] += b[k]
			f.theta[k] = -b[k]
		}
	}
	stable := f.stable()
	if s.differenced { // 1 - Σ φ·B^k is multiplied by 1 - B
		phi := make([]float64, len(f.phi)+1)
		phi[0] = 1
		for k, v := range f.phi {
			phi[k] += v
			phi[k+1] -= v
		}
		f.phi = phi
	}
	return f, stable
}

// improve spends evaluations on the search, and leaves in best the genes with
// the least squared error on z, itself included. It returns that error.
func (s structure) improve(best []float64, by *search.Search, evaluations int, z []float64, trusted []bool) float64 {
	errs, least := make([]float64, len(z)), math.Inf(1)
	cost := func(genes []float64) float64 {
		f, stable := s.filter(genes)
		if !stable {
			return math.Inf(1)
		}
		mse := f.run(z, trusted, errs)
		if mse < least {
			least = mse
			copy(best, genes)
		}
		return mse
	}
	cost(best)
	by.Run(cost, evaluations)
	return least
}

func (s structure) newSearch(method search.Method, seed uint64) *search.Search {
	return search.New(search.Config{
		Method: method, Genes: s.lags + s.feedback, Population: 20, Suppression: 0.1, Seed: seed,
	})
}

// arma is a filter with feedback. The population that searches for its
// coefficients lives on from point to point, over a sliding window.
type arma struct {
	structure
	series      *stationary.Series
	search      *search.Search
	evaluations int
	best        []float64
}

func armaDefinition() models.Definition {
	return feedbackDefinition("arma", "autoregression that feeds back its errors, fitted by a population search", false)
}

func iirDefinition() models.Definition {
	return feedbackDefinition("iir", "linear filter that feeds back its forecasts, fitted by a population search", true)
}

func feedbackDefinition(name, summary string, feedsOutput bool) models.Definition {
	return models.Definition{
		Name: name, Summary: summary,
		Options: []models.Option{
			{
				Name: "search", Help: "how coefficients are found", Default: string(search.OptAiNet),
				Choices: []string{string(search.GA), string(search.Clonalg), string(search.OptAiNet)},
			},
			{Name: "lags", Help: "past values in the sum", Default: "2", Min: 1, Max: 6, Whole: true},
			{Name: "feedback", Help: "terms that are fed back", Default: "1", Min: 1, Max: 3, Whole: true},
			{Name: "differences", Help: "1 models the changes of the standardised series", Default: "0", Min: 0, Max: 1, Whole: true},
			{Name: "evaluations", Help: "filters tried with each point", Default: "40", Min: 4, Max: 1000, Whole: true},
			stationary.WindowOption(),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			shape := structure{
				lags: int(o.Number("lags", 0)), feedback: int(o.Number("feedback", 0)),
				feedsOutput: feedsOutput, differenced: o.Number("differences", 0) == 1,
			}
			return &arma{
				structure: shape, series: stationary.New(s, o),
				search:      shape.newSearch(search.Method(o.Word("search")), s.Seed),
				evaluations: int(o.Number("evaluations", 0)),
				best:        make([]float64, shape.lags+shape.feedback),
			}, nil
		},
	}
}

func (m *arma) Learn(past *models.History) {
	if m.series.Learn(past) {
		z, trusted := m.series.Window()
		m.improve(m.best, m.search, m.evaluations, z, trusted)
	}
}

func (m *arma) Forecast(past *models.History, out []float64) {
	f, _ := m.filter(m.best)
	f.forecast(m.series, past, out)
}

func (m *arma) Explain(*models.History) models.Explanation {
	a, b := m.coefficients(m.best)
	value, fed := "z", "error"
	if m.differenced {
		value = "Δz"
	}
	if m.feedsOutput {
		fed = "forecast"
	}
	return m.series.Explain(equation(value+"(t)", terms(a, value)+terms(b, fed)))
}

func (m *arma) State(c *state.Codec) {
	m.series.State(c)
	m.search.State(c)
	state.Fixed(c, m.best)
}
