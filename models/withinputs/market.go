package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

// market forecasts prices by the hour or less. A model of whole days gives the
// curve that a day-ahead auction would, and a correction adds what today's
// prices so far say, if the day is not over.
type market struct {
	days       marketDays
	similar    similarDays
	correction correction
	// fitted is what the days' model said of the newest period. missBefore is how it
	// missed the one before, and missesBefore a fading mean up to that one.
	fitted, missBefore, missesBefore float64
}

func newMarket(s models.Setting, knownAhead []bool) *market {
	hours := 24 / float64(s.Cycle)
	var walk rls.Walk
	walk.Add(rowFeatures, 0.02*hours, 1e-8*hours*hours)
	return &market{days: newMarketDays(s, knownAhead), similar: newSimilarDays(s), correction: newCorrection(s, walk)}
}

func (m *market) Experts() []string { return correctionExperts }

func (m *market) Learn(o *Origin) {
	past, d := o.Past, &m.days
	d.follow(o)
	m.correction.learn(past)
	if m.missBefore = 0; d.ready() && past.Observed(-1) && past.Elapsed() == 1 {
		m.missBefore = d.price(-1) - m.fitted
	}
	m.missesBefore += (m.missBefore - m.missesBefore) * 6 / float64(d.cycle)
	if m.fitted = d.price(0); d.ready() {
		m.fitted = d.predict(past, 0)
	}
	if !d.ready() || !o.teaches(0) {
		return
	}
	miss := d.price(0) - m.fitted
	d.learn(past, miss)
	if p := past.Period(0); m.similar.wants(p) {
		m.similar.block(p).remember(d.pattern(past, 0), 2*miss, daysKept)
	}
}

func (m *market) Forecast(o *Origin, curves [][]float64) {
	past, d := o.Past, &m.days
	if d.look(o); !d.ready() {
		abstain(curves)
		return
	}
	today := past.Period(0).Day
	open := indicator(past.Period(1).Day == today)
	miss, before, lately := float32(d.price(0)-m.fitted), float32(m.missBefore), float32(m.missesBefore)
	for i, own := range o.Own {
		lead, p := i+1, past.Period(i+1)
		z := d.extend(past, lead)
		if m.similar.startsHour(p) {
			m.similar.recall(p, d.pattern(past, lead))
		}
		// A miss is worth more where the price is far from its usual level.
		base, slope := d.decode(z), float32(min(math.Sqrt(1+z*z), 3))
		gap := float32(math.Asinh((own - base) / d.unit))
		same := indicator(p.Day == today)
		now, later, sin, cos := 2*slope*same, 2*slope*(open-same), d.circle[p.Slot][0], d.circle[p.Slot][1]
		row := [rowLength]float32{
			now * miss, now * lately, later * miss, later * lately, 2 * same * gap, 2 * (open - same) * gap, (1 - open) * gap, 0.2 * slope,
			now * before, later * before, now * miss * sin, now * miss * cos, now * lately * sin, now * lately * cos,
			later * lately * sin, later * lately * cos, now * num.Clamp(miss, 0.3), now * above(miss), same * gap * sin, same * gap * cos,
			rowFeatures: float32(2 * z), 2 * d.firstInput(lead),
			slope * m.similar.miss(p) / 2,
		}
		m.correction.forecast(o, lead, base, d.unit, &row, curves)
	}
}

// curve writes the prices that the days' model forecasts.
func (m *market) curve(o *Origin, out []float64) {
	m.days.look(o)
	for i := range out {
		out[i] = m.days.decode(m.days.extend(o.Past, i+1))
	}
}

func (m *market) Effect(o *Origin, input int, out []float64) {
	t, usual := &m.days.inputs[input], make([]float64, len(out))
	m.curve(o, out)
	t.suppose(supposition{1, t.mean, t.mean}, func() { m.curve(o, usual) })
	for i := range out {
		out[i] -= usual[i]
	}
}

// Response is the effect on the coming day's mean of an input that leaves its usual value now.
func (m *market) Response(o *Origin, input int) (values, effects []float64) {
	t, curve := &m.days.inputs[input], make([]float64, min(len(o.Own), m.days.cycle))
	mean := func(v float64) (sum float64) {
		t.suppose(supposition{1, v, t.mean}, func() { m.curve(o, curve) })
		for _, price := range curve {
			sum += price
		}
		return sum / float64(len(curve))
	}
	values, usual := t.usualRange(), mean(t.mean)
	for _, v := range values {
		effects = append(effects, mean(v)-usual)
	}
	return values, effects
}

func (m *market) State(c *models.Codec) {
	m.days.State(c)
	m.similar.State(c)
	m.correction.State(c)
	models.Values(c, &m.fitted, &m.missBefore, &m.missesBefore)
}
