package regress

import (
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// load has one regression for the next period, one for a day ahead and one for the
// last day that the horizon reaches. Small infills fill in the lead times between them.
type load struct {
	directs []*direct
	infills []*infill // infills[i] leads from directs[i] to directs[i+1]
}

// direct forecasts at one lead time.
type direct struct {
	rows       *loadRows
	regression Regression
	// issued is a ring of its forecasts, by target, in which the period index is at place.
	issued []float64
	index  int64
	place  int
	// base and scale go with the row that was last built.
	base, scale float64
	edits       int // the version of the history that it was built from
}

func newLoad(s models.Setting, build func(Shape) Regression) *load {
	m := &load{}
	for _, lead := range slices.Compact([]int{1, min(s.Cycle, s.Reach()), s.Reach()}) {
		rows := newLoadRows(s.Cycle, lead)
		d := &direct{rows: rows, regression: build(rows.shape), issued: make([]float64, 2*s.Reach()+s.Cycle/6+8)}
		for i := range d.issued {
			d.issued[i] = math.NaN()
		}
		if lead > 1 {
			m.infills = append(m.infills, newInfill(m.directs[len(m.directs)-1], d, s))
		}
		m.directs = append(m.directs, d)
	}
	return m
}

func (m *load) Learn(past *models.History) {
	for _, d := range m.directs {
		d.learn(past)
	}
	for _, b := range m.infills {
		b.learn(past)
	}
}

func (m *load) Revise(past *models.History) {
	for _, d := range m.directs {
		d.issue(past)
	}
}

func (m *load) Forecast(past *models.History, out []float64) {
	for _, d := range m.directs {
		if lead := d.rows.lead; lead <= len(out) {
			out[lead-1] = *d.forecastFor(past, lead)
		}
	}
	for _, b := range m.infills {
		b.forecast(past, out)
	}
}

func (m *load) Explain(past *models.History) models.Explanation {
	d := m.directs[0]
	return withTraits(d.regression.Explain(&d.rows.row), loadTraits(past)...)
}

func (m *load) State(c *state.Codec) {
	for _, d := range m.directs {
		d.regression.State(c)
		state.Fixed(c, d.issued)
		state.Values(c, &d.base, &d.scale)
		c.Ints(&d.edits)
		d.rows.State(c)
	}
	for _, b := range m.infills {
		b.State(c)
	}
}

// forecastFor is the forecast for the period at an offset, made lead periods before it.
func (d *direct) forecastFor(past *models.History, at int) *float64 {
	n := len(d.issued)
	if d.index != past.Index() { // a division for every forecast would take most of a curve's time
		d.index, d.place = past.Index(), num.RingPlace(past.Index(), n)
	}
	i := d.place + at
	for ; i < 0; i += n {
	}
	for ; i >= n; i -= n {
	}
	return &d.issued[i]
}

func (d *direct) learn(past *models.History) {
	lead, rows := d.rows.lead, d.rows
	if past.Observed(0) && past.Observed(-lead) {
		if lead > 1 || past.Edits() != d.edits { // otherwise the last forecast's row still holds
			d.base, d.scale = rows.fill(past, -lead)
		}
		d.regression.Learn(&rows.row, num.Clamp((past.Value(0)-d.base)/d.scale, featureLimit))
	}
	if lead > 1 {
		rows.follow(past)
	}
	for skipped := 1; skipped < min(past.Elapsed(), len(d.issued)); skipped++ {
		*d.forecastFor(past, lead-skipped) = math.NaN()
	}
	d.issue(past)
}

func (d *direct) issue(past *models.History) {
	d.base, d.scale = d.rows.fill(past, 0)
	d.edits = past.Edits()
	*d.forecastFor(past, d.rows.lead) = d.base + d.scale*d.regression.Predict(&d.rows.row)
}
