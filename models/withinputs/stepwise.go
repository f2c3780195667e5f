package withinputs

import (
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	// changeLimit bounds a change that is learned or forecast, in usual changes.
	changeLimit = 15
	// The first lessons are passed over while the inputs' scales settle.
	settling, leastLessons = 12, 12
	momentsKept            = 4096
)

// stepwise serves steps of a day or more. It forecasts the next change from the
// latest ones and the inputs, and feeds its forecasts back for the periods after.
// A regression comes first, and fuzzy rules and an immune memory each take up
// what it misses. A neural network stands beside them.
type stepwise struct {
	setting models.Setting
	inputs  []track
	values  track // of the series itself
	// trends have seen all but the newest period, which may yet be revised.
	trends trends
	count  int
	taught int

	linear rls.Drifting
	fuzzy  rules
	immune memory
	neural *neural
	errors errorSize

	season season
	x      []float32 // scratch
}

func newStepwise(s models.Setting, knownAhead []bool) *stepwise {
	memory := 10 * s.Cycle // ten years
	if s.Cycle < 12 {
		memory *= 52
	}
	m := &stepwise{setting: s, values: newTrack(0, 0, 0, 1, memory), trends: trends{inputs: make([]trend, len(knownAhead))}}
	for _, ahead := range knownAhead {
		m.inputs = append(m.inputs, newTrack(lagsKept, s.Horizon, 1-int(indicator(ahead)), 1, memory))
	}
	plain := m.plainFeatures()
	var linear, fuzzy rls.Walk
	linear.Add(plain+len(knownAhead)*inputProducts, 0.05, 1e-6)
	fuzzy.Add(linear.Len(), 0.03, 1e-6)
	m.linear, m.fuzzy, m.neural = linear.NewFilter(), rulesIn(new(fuzzy.NewBank(1<<mostPremises)), 0, mostPremises), newNeural(plain, s.Seed)
	return m
}

func (m *stepwise) Experts() []string {
	return slices.Concat(correctionExperts, []string{"inputs-neural"})
}

// recentValues returns the series' values up to an offset, the latest first.
func recentValues(past *models.History, newest int) (y [lagsKept]float64) {
	for i := range y {
		y[i] = past.Value(newest - i)
	}
	return y
}

func (m *stepwise) Learn(o *Origin) {
	past := o.Past
	for j := range m.inputs {
		m.inputs[j].learn(past.Elapsed(), o.Inputs[j][0])
	}
	m.count++
	m.advance(&m.trends, past.Value(-1), -1)
	if m.count > settling && o.teaches(0) && past.Observed(-1) {
		m.learnChange(past)
	}
	m.values.learn(1, past.Value(0))
}

func (m *stepwise) learnChange(past *models.History) {
	y := recentValues(past, -1)
	x := m.features(past, &m.trends, &y, 0)
	target, weight := num.Clamp((past.Value(0)-y[0])/past.Scale(), changeLimit), 1.0
	if m.setting.Kind == models.Inflow && past.TransformInForce() == "log" { // a share of a flood is more water
		weight = math.Exp(num.Clamp(0.6*(y[0]-m.values.mean), 2))
	}
	s, err := m.fire(x), target-m.linear.Predict(x)
	noise := m.errors.noise(err-m.fuzzy.predict(&s, x), 0.7) / weight
	m.linear.Learn(x, err, noise)
	m.fuzzy.learn(&s, x, err, noise)
	m.immune.remember(m.pattern(x), err, momentsKept)
	m.neural.learn(x[:m.neural.width], target, weight)
	m.taught++
}

// run writes each expert's curve. All go on from the mean of the rules and the network.
func (m *stepwise) run(past *models.History, curves [][]float64, withMemory bool) {
	y, t := recentValues(past, 0), m.trends.clone()
	levels := [...]float64{y[0], y[0], y[0], y[0]}
	for i := range curves[0] {
		m.advance(&t, y[0], i)
		x := m.features(past, &t, &y, i+1)
		s, linear := m.fire(x), m.linear.Predict(x)
		changes := [...]float64{linear, linear + m.fuzzy.predict(&s, x), linear, m.neural.predict(x[:m.neural.width])}
		if withMemory {
			changes[2] += float64(m.immune.recall(m.pattern(x), 1, 0.3))
		}
		for k, change := range changes {
			levels[k] = y[0] + past.Scale()*num.Clamp(change, changeLimit)
			curves[k][i] = levels[k]
		}
		copy(y[1:], y[:])
		y[0] = (levels[1] + 2*levels[3]) / 3
	}
}

func (m *stepwise) Forecast(o *Origin, curves [][]float64) {
	for j := range m.inputs {
		m.inputs[j].look(o.Inputs[j])
	}
	if m.taught < leastLessons {
		abstain(curves)
		return
	}
	m.run(o.Past, curves, true)
}

// supposing returns the next n periods' forecasts, were an input as supposed.
func (m *stepwise) supposing(past *models.History, input int, s *supposition, n int) []float64 {
	curves := [][]float64{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
	if s == nil {
		m.run(past, curves, false)
	} else {
		m.inputs[input].suppose(*s, func() { m.run(past, curves, false) })
	}
	for i := range n {
		curves[0][i] = (curves[1][i] + 2*curves[3][i]) / 3
	}
	return curves[0]
}

// usual is the value that counts as having no effect: the mean, or for a price's input no change.
func (m *stepwise) usual(input int) float64 {
	if m.setting.Kind == models.Price {
		return m.inputs[input].value(0)
	}
	return m.inputs[input].mean
}

func (m *stepwise) Effect(o *Origin, input int, out []float64) {
	usual := m.usual(input)
	with, without := m.supposing(o.Past, input, nil, len(out)), m.supposing(o.Past, input, &supposition{1, usual, usual}, len(out))
	for i := range out {
		out[i] = with[i] - without[i]
	}
}

// Response is the effect on the next period of a value that has lasted for three,
// or for a price's input of a move to that value.
func (m *stepwise) Response(o *Origin, input int) (values, effects []float64) {
	t, usual, from := &m.inputs[input], m.usual(input), -1
	if values = t.usualRange(); m.setting.Kind == models.Price {
		reach := 3 * math.Sqrt(t.change)
		values, from = evenly(usual-reach, usual+reach), 1
	}
	next := func(v float64) float64 { return m.supposing(o.Past, input, &supposition{from, v, usual}, 1)[0] }
	for _, v := range values {
		effects = append(effects, next(v)-next(usual))
	}
	return values, effects
}

func (m *stepwise) State(c *models.Codec) {
	for j := range m.inputs {
		m.inputs[j].State(c)
	}
	m.values.State(c)
	m.trends.State(c)
	c.Ints(&m.count, &m.taught)
	m.linear.State(c)
	m.fuzzy.bank.State(c)
	m.immune.state(c, momentsKept)
	m.neural.State(c)
	m.errors.State(c)
}
