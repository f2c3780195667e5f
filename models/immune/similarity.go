package immune

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// population is the antibodies of model I or II for one time of day or season.
type population interface {
	// present learns an antigen, and keeps no reference to it.
	present(antigen pair)
	// respond appends the antibodies behind a forecast from x: none if x is
	// not recognised.
	respond(x []float32, votes []vote) []vote
	size() int
	State(c *state.Codec)
}

// vote is an antibody and its positive weight in a forecast.
type vote struct {
	pair
	weight float64
}

// tally writes the weighted mean of the antibodies' outputs, and returns the
// total weight.
func tally(votes []vote, y []float64) float64 {
	total := 0.0
	for _, v := range votes {
		total += v.weight
	}
	clear(y)
	for _, v := range votes {
		for i := range y {
			y[i] += v.weight / total * float64(v.y[i])
		}
	}
	return total
}

// similarity runs model I or II at every step. It departs from the paper's
// midnight form in two ways: x samples the last cycle, more densely toward the
// present, and y is measured from x's newest value instead of its mean.
type similarity struct {
	setting     models.Setting
	lags        []int // of x, the newest first
	populations []population
	likelihood  *likelihood // nil without Box-Cox

	// Scratch.
	antigen pair
	values  []float64
	votes   []vote
}

const (
	greatestInputs = 16
	// patternBudget is the bytes of antigens that the automatic capacity keeps within.
	patternBudget = 1 << 20
)

// newSimilarity keeps a population for each time of day of load, each month of
// inflow, and one for prices.
func newSimilarity(s models.Setting, o models.Options, build func(capacity, inputs, index int) population) *similarity {
	span, populations := s.Cycle, s.Cycle
	switch s.Kind {
	case models.Price:
		span, populations = min(s.Cycle, 8), 1
	case models.Inflow:
		populations = min(s.Cycle, 12)
	}
	m := &similarity{setting: s, lags: spreadLags(max(span, 2)), values: make([]float64, greatestInputs+s.Horizon)}
	m.antigen = pair{x: make([]float32, len(m.lags)), y: make([]float32, s.Horizon)}
	affordable := patternBudget / (4 * populations * (len(m.lags) + s.Horizon))
	capacity := int(o.Number("antigens", float64(min(max(affordable, 28), 256))))
	for i := range populations {
		m.populations = append(m.populations, build(capacity, len(m.lags), i))
	}
	if o.Word("box-cox") == "on" {
		m.likelihood = &likelihood{}
	}
	return m
}

// spreadLags picks lags from 0 to span-1, at gaps that grow as a cube does.
func spreadLags(span int) []int {
	lags := make([]int, min(span, greatestInputs))
	last := len(lags) - 1
	for k := range lags {
		lags[k] = k + (span-len(lags))*k*k*k/(last*last*last)
	}
	return lags
}

func (m *similarity) span() int { return m.lags[len(m.lags)-1] + 1 }

func (m *similarity) populationAt(past *models.History, at int) population {
	return m.populations[int(past.Period(at).Slot)*len(m.populations)/m.setting.Cycle]
}

// scaling is the scale on which patterns are taken.
type scaling interface {
	Encode(raw float64) float64
	Decode(value float64) float64
}

// onePercentOf is the size, on a scale, of one percent of a value.
func onePercentOf(raw float64, scale scaling) float64 {
	return math.Abs(scale.Encode(1.005*raw) - scale.Encode(0.995*raw))
}

// scalingSince is Box-Cox if that is on and all values from an offset on are
// positive, or else the history's own.
func (m *similarity) scalingSince(past *models.History, from int) scaling {
	if m.likelihood == nil {
		return past
	}
	for at := from; at <= 0; at++ {
		if past.Raw(at) <= 0 {
			return past
		}
	}
	return boxCox{m.likelihood.lambda(), past.Raw(0)}
}

// observe codes the x that ends at an offset into m.antigen. It fails if the
// history is too short, or its values too large to square.
func (m *similarity) observe(past *models.History, end int, scale scaling) (coding, bool) {
	values := m.values[:len(m.lags)]
	for i, lag := range m.lags {
		values[i] = scale.Encode(past.Raw(end - lag))
	}
	c := codeInput(m.antigen.x, values)
	c.base = values[0]
	return c, past.Len() >= m.span()-end && c.spread < math.MaxFloat64
}

// Learn presents the pair whose y has just been completed, if y and the value
// that it starts from were all measured.
func (m *similarity) Learn(past *models.History) {
	if m.likelihood != nil && past.Observed(0) && past.Raw(0) > 0 {
		m.likelihood.add(past.Raw(0), float64(365*m.setting.Cycle))
	}
	end := -m.setting.Horizon
	for at := end; at <= 0; at++ {
		if !past.Observed(at) {
			return
		}
	}
	scale := m.scalingSince(past, end+1-m.span())
	c, ok := m.observe(past, end, scale)
	followed, onePercent := m.values[:m.setting.Horizon], 0.0
	for i := range followed {
		raw := past.Raw(end + 1 + i)
		followed[i] = scale.Encode(raw)
		onePercent += onePercentOf(raw, scale) / float64(len(followed))
	}
	if ok && !math.IsNaN(onePercent) {
		c.codeOutput(&m.antigen, followed, onePercent)
		m.antigen.day = past.Period(end).Day
		m.populationAt(past, end).present(m.antigen)
	}
}

// consult gathers in m.votes the antibodies that respond to the present.
func (m *similarity) consult(past *models.History) (coding, scaling) {
	scale := m.scalingSince(past, 1-m.span())
	c, ok := m.observe(past, 0, scale)
	if m.votes = m.votes[:0]; ok {
		m.votes = m.populationAt(past, 0).respond(m.antigen.x, m.votes)
	}
	return c, scale
}

// Forecast abstains where no antibody recognises the present.
func (m *similarity) Forecast(past *models.History, out []float64) {
	c, scale := m.consult(past)
	tally(m.votes, out)
	for i, y := range out {
		out[i] = past.Encode(scale.Decode(c.decodeOutput(y)))
		if len(m.votes) == 0 || math.IsInf(out[i], 0) {
			out[i] = math.NaN()
		}
	}
}

func (m *similarity) State(c *state.Codec) {
	for _, p := range m.populations {
		p.State(c)
	}
	if m.likelihood != nil {
		m.likelihood.State(c)
	}
}
