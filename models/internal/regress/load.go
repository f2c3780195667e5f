package regress

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// load has one regression for the next period and one for each whole day
// ahead. Small bridges fill in the lead times between them.
type load struct {
	directs []*direct
	bridges []*bridge // bridges[i] leads from directs[i] to directs[i+1]
}

// direct forecasts at one lead time.
type direct struct {
	inputs     *loadInputs
	regression Regression
	issued     []float64 // ring of its forecasts, by target
	// base and scale go with the row that inputs last built.
	base, scale float64
	edits       int // the version of the history that it was built from
}

func newLoad(s models.Setting, build func(Shape) Regression) *load {
	m := &load{}
	for lead := 1; lead <= s.Reach(); lead = (lead/s.Cycle + 1) * s.Cycle {
		inputs := newLoadInputs(s.Cycle, lead)
		d := &direct{inputs: inputs, regression: build(inputs.shape), issued: make([]float64, 2*s.Reach()+s.Cycle/6+8)}
		for i := range d.issued {
			d.issued[i] = math.NaN()
		}
		if lead > 1 {
			m.bridges = append(m.bridges, newBridge(m.directs[len(m.directs)-1], d, s))
		}
		m.directs = append(m.directs, d)
	}
	return m
}

func (m *load) Learn(past *models.History) {
	for _, d := range m.directs {
		d.learn(past)
	}
	for _, b := range m.bridges {
		b.learn(past)
	}
}

func (m *load) Forecast(past *models.History, out []float64) {
	for _, d := range m.directs {
		if lead := d.inputs.lead; lead <= len(out) {
			out[lead-1] = *d.forecastFor(past, lead)
		}
	}
	for _, b := range m.bridges {
		b.forecast(past, out)
	}
}

func (m *load) Explain(past *models.History) models.Explanation {
	d := m.directs[0]
	return d.regression.Explain(&d.inputs.row)
}

func (m *load) State(c *state.Codec) {
	for _, d := range m.directs {
		d.regression.State(c)
		state.Fixed(c, d.issued)
		state.Values(c, &d.base, &d.scale)
		c.Ints(&d.edits)
		d.inputs.State(c)
	}
	for _, b := range m.bridges {
		b.State(c)
	}
}

// forecastFor is the forecast for the period at an offset, made lead periods before it.
func (d *direct) forecastFor(past *models.History, at int) *float64 {
	n := int64(len(d.issued))
	return &d.issued[((past.Index()+int64(at))%n+n)%n]
}

func (d *direct) learn(past *models.History) {
	lead, in := d.inputs.lead, d.inputs
	if past.Observed(0) && past.Observed(-lead) {
		if lead > 1 || past.Edits() != d.edits { // otherwise the last forecast's row still holds
			d.base, d.scale = in.fill(past, -lead)
		}
		d.regression.Learn(&in.row, clamp((past.Value(0)-d.base)/d.scale, inputLimit))
	}
	if lead > 1 {
		in.follow(past)
	}
	for skipped := 1; skipped < min(past.Elapsed(), len(d.issued)); skipped++ {
		*d.forecastFor(past, lead-skipped) = math.NaN()
	}
	d.base, d.scale = in.fill(past, 0)
	d.edits = past.Edits()
	*d.forecastFor(past, lead) = d.base + d.scale*d.regression.Predict(&in.row)
}
