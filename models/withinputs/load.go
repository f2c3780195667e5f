package withinputs

import (
	"math"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

// weeklyRate is the weight of each new week in load.weekly.
const weeklyRate = 0.05

// load corrects a series' own forecast by what a level model says of the target,
// and by how the load has departed from that level lately.
type load struct {
	cycle      int
	level      level
	similar    similarDays
	correction correction

	count int
	// offset is the first value, which leaves 32 bits enough for the rest.
	// scale is the usual change over a day, and slow the mean departure over a week.
	offset, scale, slow float64
	// departures from the level, and the inputs' effects, are rings of eight days.
	departures, effects []float32
	head                int
	// weekly is the fading mean departure, less slow, at each time of the week.
	weekly []float32
	newest []float64 // scratch
}

func newLoad(s models.Setting, knownAhead []bool) *load {
	held, hours := 8*s.Cycle+s.Cycle/8+4, 24/float64(s.Cycle)
	var walk rls.Walk
	walk.Add(rowFeatures-loadProducts, 0.06*hours, 1e-9*hours*hours)
	walk.Add(loadProducts, 0.002*hours, 1e-9*hours*hours)
	return &load{
		cycle: s.Cycle, level: newLevel(s, knownAhead, held), similar: newSimilarDays(s), correction: newCorrection(s, walk),
		departures: make([]float32, held), effects: make([]float32, held), weekly: make([]float32, 7*s.Cycle),
	}
}

func (m *load) Experts() []string { return correctionExperts }

func (m *load) place(at int) int {
	i := m.head + at
	if i < 0 {
		i += len(m.departures)
	}
	return i
}

func (m *load) Learn(o *Origin) {
	past := o.Past
	m.newest = matchObservations(m.level.inputs, o, m.newest)
	for j, v := range m.newest {
		m.level.inputs[j].learn(past, v)
	}
	for range min(past.Elapsed(), len(m.departures)) {
		before := m.head
		m.head = (m.head + 1) % len(m.departures)
		m.departures[m.head], m.effects[m.head] = m.departures[before], m.effects[before]
	}
	m.correction.learn(past)
	if o.teaches(0) {
		m.learnLevel(past)
	}
	// A departure must be measured by the level as it is now, or what that has learned
	// since counts twice. Those at this time of day are about to be used again.
	for days := 1; days <= 7; days++ {
		m.measure(past, -days*m.cycle)
	}
}

func (m *load) learnLevel(past *models.History) {
	if m.count++; m.count == 1 {
		m.offset = past.Value(0)
	}
	m.scale += (math.Abs(past.Value(0)-past.Value(-m.cycle)) - m.scale) / float64(min(m.count, 56*m.cycle))
	m.scale = max(m.scale, past.Scale())
	departure := m.level.learn(past, past.Value(0)-m.offset)
	m.slow += (departure - m.slow) / float64(min(m.count, 7*m.cycle))
	weekly := m.weeklyAt(past.Period(0))
	*weekly += weeklyRate * (float32(departure-m.slow) - *weekly)
	if p := past.Period(0); m.count > 14*m.cycle && m.similar.wants(p) {
		m.similar.block(p).remember(m.level.pattern(p), (departure-m.slow)/m.scale, daysKept)
	}
}

func (m *load) weeklyAt(p models.Period) *float32 { return &m.weekly[p.DayType()*m.cycle+int(p.Slot)] }

// measure sets the departure and the effect at an offset.
func (m *load) measure(past *models.History, at int) {
	if past.Observed(at) && m.count > -at {
		level, effect := m.level.at(past, at)
		m.departures[m.place(at)], m.effects[m.place(at)] = float32(past.Value(at)-m.offset-level), float32(effect)
	}
}

func (m *load) look(o *Origin) {
	for j := range m.level.inputs {
		m.level.inputs[j].look(o.Past, o.Inputs[j])
	}
}

func (m *load) Forecast(o *Origin, curves [][]float64) {
	past := o.Past
	m.look(o)
	m.measure(past, 0)
	if m.count < 3*m.cycle {
		abstain(curves)
		return
	}
	recent := m.recent()
	var row [rowLength]float32
	for i, own := range o.Own {
		m.fill(&row, past, &recent, i+1, own)
		m.correction.forecast(o, i+1, own, m.scale, &row, curves)
	}
}

func (m *load) Effect(o *Origin, input int, out []float64) {
	m.look(o)
	m.level.effect(o.Past, input, out)
}

func (m *load) Response(_ *Origin, input int) (values, effects []float64) {
	return m.level.response(input)
}

func (m *load) State(c *models.Codec) {
	m.level.State(c)
	m.similar.State(c)
	m.correction.State(c)
	c.Ints(&m.count)
	models.Values(c, &m.offset, &m.scale, &m.slow)
	models.Fixed(c, m.departures)
	models.Fixed(c, m.effects)
	models.Fixed(c, m.weekly)
	c.Bounded(&m.head, 0, len(m.departures)-1)
}
