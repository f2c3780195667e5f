package withinputs

import (
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
)

// How many features each part of a row has. The network needs no products.
const (
	ownFeatures, perInput, totalFeatures, inputProducts = 13, 11, 10, 7
	lagsKept                                            = 8
)

// Where the features that the rules and the memory use are in a row.
const (
	lastChangeAt, levelAt, seasonAt = 2, 5, 9
)

// trendPeriods are the spans of a trend's fading means.
var trendPeriods = [...]float64{3, 24, 64}

type trend struct {
	means   [len(trendPeriods)]float64
	started bool
}

func (t *trend) add(v float64) {
	for i, periods := range trendPeriods {
		if t.means[i] += (v - t.means[i]) / periods; !t.started {
			t.means[i] = v
		}
	}
	t.started = true
}

func (t *trend) State(c *models.Codec) {
	models.Fixed(c, t.means[:])
	c.Bools(&t.started)
}

// trends are those of the series, of each input, and of the product of the first
// two. From rain and temperature they tell wet ground, and snow that lies.
type trends struct {
	own, product trend
	inputs       []trend
}

func (t trends) clone() trends {
	t.inputs = slices.Clone(t.inputs)
	return t
}

func (t *trends) State(c *models.Codec) {
	t.own.State(c)
	t.product.State(c)
	for j := range t.inputs {
		t.inputs[j].State(c)
	}
}

// advance adds the period at an offset, in which the series has the value y.
func (m *stepwise) advance(t *trends, y float64, at int) {
	t.own.add(y)
	for j := range m.inputs {
		if s := m.inputs[j].supposed; s != nil && at == 0 {
			t.inputs[j] = trend{means: [...]float64{s.earlier, s.earlier, s.earlier}, started: true}
		}
		if m.inputs[j].count > 0 {
			t.inputs[j].add(m.inputs[j].value(at))
		}
	}
	if len(m.inputs) > 1 {
		t.product.add(float64(num.Clamp(m.inputs[0].z(at)*m.inputs[1].z(at), farthest)))
	}
}

func (m *stepwise) plainFeatures() int {
	if m.setting.Kind == models.Total {
		return ownFeatures + len(m.inputs)*perInput + totalFeatures
	}
	return ownFeatures + len(m.inputs)*perInput
}

func bounded(v float64) float32 { return float32(num.Clamp(v, farthest)) }

// squashed grows like a logarithm, so that small values are told apart too.
func squashed(v float64) float32 { return bounded(math.Asinh(v)) }

// features describes the period at an offset, given the values and trends before it.
func (m *stepwise) features(past *models.History, t *trends, y *[lagsKept]float64, at int) []float32 {
	inverse := 1 / past.Scale()
	fromTrend := func(i int, spread float64) float32 { return bounded((y[0] - t.own.means[i]) * inverse / spread) }
	level, size := 2*m.values.standardise(y[0]), float32(0)
	switch {
	case m.setting.Kind == models.Price: // it has no level to return to
		level, size = fromTrend(1, 2), fromTrend(2, 8)
	case past.TransformInForce() == "log": // the flow itself, which rain adds to
		size = bounded(math.Exp(y[0]-m.values.mean) / 3)
	}
	p := past.Period(at)
	sin, cos := m.season.of(p.Day)
	change := (y[0] - y[1]) * inverse
	x := append(m.x[:0], 1, bounded(change/1.5), squashed(2*change)/1.5, squashed((y[1]-y[2])*inverse), squashed((y[2]-y[3])*inverse),
		num.Clamp(level, farthest), fromTrend(0, 2), fromTrend(1, 4), sin, cos, size, bounded(3*t.product.means[1]), bounded(5*t.product.means[2]))
	for j := range m.inputs {
		if m.setting.Kind == models.Price {
			x = appendMoves(x, &m.inputs[j], &t.inputs[j], at)
		} else {
			x = appendValues(x, &m.inputs[j], &t.inputs[j], at)
		}
	}
	if m.setting.Kind == models.Total {
		x = m.appendCalendar(x, past, y, at)
	}
	for j := range m.inputs {
		now, before := x[ownFeatures+j*perInput], x[ownFeatures+j*perInput+1]
		x = append(x, now*level/4, before*level/4, above(now-1), above(before-1), above(now), above(before), now*x[lastChangeAt]/2)
	}
	m.x = x
	return x
}

// appendValues adds an input whose value matters, such as rain.
func appendValues(x []float32, in *track, t *trend, at int) []float32 {
	now, before := in.z(at), in.z(at-1)
	mean := func(i int, weight float32) float32 { return num.Clamp(weight*in.standardise(t.means[i]), farthest) }
	return append(x, now, before, in.z(at-2), 0.6*in.z(at-3), 0.6*in.z(at-4), 0.3*(in.z(at-5)+in.z(at-6)),
		squashed(2*float64(now)), squashed(2*float64(before)), mean(0, 1.5), mean(1, 2), mean(2, 3))
}

// appendMoves adds an input whose changes matter, such as another price.
func appendMoves(x []float32, in *track, t *trend, at int) []float32 {
	inverse, now := 0.0, in.value(at)
	if in.change > 0 {
		inverse = 1 / math.Sqrt(in.change)
	}
	if in.low > 0 && now > 0 { // as a share of its level
		inverse *= max(0.33, min(in.mean/now, 3))
	}
	move := func(back, span int) float32 { return bounded((in.value(at-back) - in.value(at-back-span)) * inverse) }
	fromTrend := func(i int, spread float64) float32 { return bounded((now - t.means[i]) * inverse / spread) }
	last := move(0, 1)
	return append(x, last, move(1, 1), move(2, 1), move(3, 1)/2, move(4, 2)/4, max(last, -last), squashed(2*float64(last))/2,
		fromTrend(0, 2), fromTrend(1, 4), fromTrend(2, 8), in.z(at)/4)
}

// appendCalendar adds the days of the week, or else the working days and the half-year.
func (m *stepwise) appendCalendar(x []float32, past *models.History, y *[lagsKept]float64, at int) []float32 {
	p, before, inverse := past.Period(at), past.Period(at-1), 1/past.Scale()
	if m.setting.Cycle != 7 {
		sin, cos := m.season.of(p.Day)
		length := p.Day - before.Day - (before.Day - past.Period(at-2).Day)
		x = append(x, 2*sin*cos, cos*cos-sin*sin, float32(p.WorkingDays()-before.WorkingDays()), float32(num.Clamp(float64(length), 3))/2,
			float32(before.WorkingDays()-past.Period(at-2).WorkingDays()))
		return append(x, make([]float32, totalFeatures-5)...)
	}
	is := func(p models.Period, dayType int) float32 { return 2 * indicator(p.DayType() == dayType) }
	quiet := func(p models.Period) float32 { return 2 * indicator(p.Has(models.Bridge|models.YearEnd)) }
	return append(x, is(p, 5), is(p, 6), is(before, 5), is(before, 6), is(p, 4), is(before, 0), quiet(p)-quiet(before),
		2*indicator(p.Has(models.Holiday)), bounded((y[6]-y[7])*inverse/2), bounded((y[6]-y[0])*inverse/2))
}

// fire takes as premises the series' level (for a river, how wet the ground is),
// the first input's last two values, and the second input or else the last change.
func (m *stepwise) fire(x []float32) strengths {
	third := x[lastChangeAt]
	if len(m.inputs) > 1 {
		third = x[ownFeatures+perInput]
	}
	return fire([]float32{x[levelAt], x[ownFeatures] + x[ownFeatures+1], third})
}

func (m *stepwise) pattern(x []float32) pattern {
	second := float32(0)
	if len(m.inputs) > 1 {
		second = x[ownFeatures+perInput]
	}
	return newPattern(x[lastChangeAt], x[levelAt], x[ownFeatures], x[ownFeatures+1], second, x[seasonAt], x[seasonAt-1]/2)
}
