// Package neural forecasts with a perceptron whose lags and size opt-aiNet chooses.
package neural

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/search"
	"github.com/immucast/immucast/models/internal/stationary"
)

const (
	epochs        = 4
	liveRate      = 0.01
	leastExamples = 12
)

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{{
		Name: "neural", Summary: "a perceptron whose lags and size opt-aiNet chooses",
		Options: []models.Option{
			{Name: "lags", Help: "furthest past value that may be an input", Default: "6", Min: 1, Max: mostLag, Whole: true},
			{Name: "hidden", Help: "most hidden units", Default: "8", Min: 1, Max: mostHidden, Whole: true},
			{Name: "every", Help: "points from one trial of a new network to the next", Default: "6", Min: 1, Max: 1000, Whole: true},
			stationary.WindowOption(),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			limits := space{int(o.Number("lags", 0)), int(o.Number("hidden", 0))}
			source := rand.NewPCG(s.Seed, 0x4e7)
			return &model{
				series: stationary.New(s, o), space: limits, search: limits.newSearch(s.Seed),
				every: int(o.Number("every", 0)), source: source, random: rand.New(source),
				network: perceptron{topology: topology{lags: []int{1}, hidden: min(3, limits.hidden)}},
			}, nil
		},
	}}
}

// model keeps one network, which learns from every point. Every few points the
// search puts up a challenger, and the better topology is trained afresh.
type model struct {
	series *stationary.Series
	space  space
	search *search.Search
	every  int
	source *rand.PCG
	random *rand.Rand

	network perceptron // without weights until it is first trained
	wait    int        // points until the next challenger
}

func (m *model) Learn(past *models.History) {
	if !m.series.Learn(past) {
		return
	}
	e := newExamples(m.series.Window())
	if len(e.targets) < leastExamples {
		return
	}
	if m.wait > 0 {
		m.wait--
		newest := len(e.z) - 1
		m.network.step(e.z[:newest], e.z[newest], liveRate, make([]float64, len(m.network.weights)))
		return
	}
	m.wait = m.every - 1
	m.network = train(m.challenge(e), e, epochs, m.random)
}

// challenge returns the better of the topology in use and the search's next.
// Both are trained anew, since the network in use has seen the validation
// examples. The search is told the ratio of their errors, which unlike the
// error itself can be compared from one window to another.
func (m *model) challenge(e examples) topology {
	training, validation := e.split()
	score := func(shape topology) float64 {
		// Akaike's penalty on the inputs, or luck would favour large networks.
		penalty := math.Exp(2 * float64(len(shape.lags)) / float64(len(validation.targets)))
		return penalty * train(shape, training, epochs, m.random).meanSquaredError(validation)
	}
	winner := m.network.topology
	m.search.Run(func(genes []float64) float64 {
		challenger := m.space.topology(genes)
		ratio := score(challenger) / score(winner)
		if ratio < 1 {
			winner = challenger
		}
		return ratio
	}, 1)
	return winner
}

func (m *model) Forecast(past *models.History, out []float64) {
	units := make([]float64, m.network.hidden+1)
	m.series.Forecast(past, mostLag, out, func(recent []float64) float64 {
		if len(m.network.weights) == 0 {
			return math.NaN()
		}
		return m.network.predict(recent, units)
	})
}

func (m *model) Explain(*models.History) models.Explanation {
	inputs := make([]string, len(m.network.lags))
	for i, lag := range m.network.lags {
		inputs[i] = fmt.Sprintf("z(t-%d)", lag)
	}
	return m.series.Explain(fmt.Sprintf("z(t) from %s through a hidden layer of %d", strings.Join(inputs, ", "), m.network.hidden))
}

func (m *model) State(c *state.Codec) {
	m.series.State(c)
	m.search.State(c)
	c.Random(m.source)
	c.Bounded(&m.wait, 0, m.every-1)
	m.network.State(c)
	state.Slice(c, &m.network.weights, m.network.size())
	c.Require(len(m.network.weights) == m.network.size() || len(m.network.weights) == 0 && m.wait == 0, "network")
}
