package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
	"github.com/immucast/immucast/models/internal/rls"
)

const leanFeatures = 8 // for each input

// lean is the model of a load in a very large fleet, in a few kilobytes. The series'
// own forecast already holds the weather of the last days, so one regression learns how
// its furthest forecast misses when the inputs differ from those. Nearer leads get
// what is new in that since the origin.
type lean struct {
	cycle  int
	inputs []leanInput
	filter rls.Drifting
	errors errorSize
	count  int
	own    []float32 // a ring of the furthest forecasts, less offset, by target
	offset float64
	x      []float32 // scratch
}

type leanInput struct {
	track          // smoothed over a few hours
	smoothed, week float64
}

func newLean(s models.Setting, knownAhead []bool) *lean {
	hours := 24 / float64(s.Cycle)
	var walk rls.Walk
	walk.Add(len(knownAhead)*leanFeatures, 0.05*hours, 1e-6*hours*hours)
	m := &lean{cycle: s.Cycle, filter: walk.NewFilter(), own: make([]float32, s.Horizon)}
	for _, ahead := range knownAhead {
		lag := 0
		if !ahead {
			lag = s.Reach()
		}
		m.inputs = append(m.inputs, leanInput{track: newTrack(max(s.Reach(), s.Cycle), s.Horizon, lag, s.Cycle, 1000*s.Cycle)})
	}
	return m
}

func (m *lean) Experts() []string { return correctionExperts[:1] }

// smoothing is how far an input's smoothed value moves toward each new one.
func (m *lean) smoothing() float64 { return 1 - math.Exp(-24/float64(m.cycle)/2) }

func (m *lean) Learn(o *Origin) {
	past, horizon := o.Past, len(m.own)
	for j := range m.inputs {
		in, v := &m.inputs[j], o.Inputs[j][0]
		if in.count > 0 {
			v = in.smoothed + m.smoothing()*(v-in.smoothed)
		}
		in.learn(past.Elapsed(), v)
		in.smoothed = float64(*in.slot(0))
		in.week += (in.smoothed - in.week) / float64(max(1, min(in.count, 7*m.cycle)))
	}
	if m.count == 0 {
		m.offset = past.Value(0)
	}
	m.count++
	own := float64(m.own[num.RingPlace(past.Index(), horizon)])
	if m.count > horizon+2*m.cycle && o.teaches(0) && past.Observed(-horizon) && !math.IsNaN(own) {
		x := m.features(past, -horizon, horizon)
		err := num.Clamp(past.Value(0)-m.offset-own, 4*rowLimit*past.Scale()) - m.filter.Predict(x)
		m.filter.Learn(x, err, m.errors.noise(err, 0.7))
	}
}

// features compare the inputs at the target with those at the same time on the latest day
// that is known, and with the last week's. All fade to nothing as the lead does.
func (m *lean) features(past *models.History, origin, lead int) []float32 {
	at, x := origin+lead, m.x[:0]
	latest := at - (lead+m.cycle-1)/m.cycle*m.cycle
	near := float32(min(1, 3*float64(lead)/float64(m.cycle)))
	noon := float32(1 - 4*math.Abs(float64(past.Period(at).Slot)/float64(m.cycle)-0.55))
	for j := range m.inputs {
		in := &m.inputs[j]
		z, before, usual := in.z(at), in.z(latest), in.standardise(in.week)
		rise := func(than, knot float32) float32 { return near * (above(z-knot) - above(than-knot)) }
		x = append(x, near*(z-before), rise(before, 0), rise(before, 0.7), near*(z-before)*noon, rise(before, 0.3)*noon,
			near*(z-usual), rise(usual, 0.3), near*(z-in.z(origin)))
	}
	m.x = x
	return x
}

func (m *lean) look(o *Origin) {
	for j := range m.inputs {
		in, smoothed, rate := &m.inputs[j], m.inputs[j].smoothed, m.smoothing()
		for lead := 1; lead <= len(m.own); lead++ {
			if in.lag == 0 && !math.IsNaN(o.Inputs[j][lead]) {
				smoothed += rate * (o.Inputs[j][lead] - smoothed)
			} else {
				smoothed = float64(in.guess(lead))
			}
			*in.slot(lead) = float32(smoothed)
		}
	}
}

func (m *lean) Forecast(o *Origin, curves [][]float64) {
	horizon := len(m.own)
	m.look(o)
	m.own[num.RingPlace(o.Past.Index(), horizon)] = float32(o.Own[horizon-1] - m.offset)
	for i, own := range o.Own {
		curves[0][i] = own + m.filter.Predict(m.features(o.Past, 0, i+1))
	}
}

// Effect is the correction that an input makes, as the series' own forecast holds the rest.
func (m *lean) Effect(o *Origin, input int, out []float64) {
	m.look(o)
	for i := range out {
		x := m.features(o.Past, 0, i+1)[input*leanFeatures:][:leanFeatures]
		out[i] = float64(kernel.Dot(m.filter.Coefficients()[input*leanFeatures:], x))
	}
}

// Response is the effect of a value that follows days at the mean.
func (m *lean) Response(_ *Origin, input int) (values, effects []float64) {
	in := &m.inputs[input]
	values = in.usualRange()
	for _, v := range values {
		z := in.standardise(v)
		x := []float32{z, above(z), above(z - 0.7), 0, 0, z, above(z - 0.3), z}
		effects = append(effects, float64(kernel.Dot(m.filter.Coefficients()[input*leanFeatures:], x)))
	}
	return values, effects
}

func (m *lean) State(c *models.Codec) {
	for j := range m.inputs {
		m.inputs[j].State(c)
		models.Values(c, &m.inputs[j].smoothed, &m.inputs[j].week)
	}
	m.filter.State(c)
	m.errors.State(c)
	c.Ints(&m.count)
	models.Fixed(c, m.own)
	models.Values(c, &m.offset)
}
