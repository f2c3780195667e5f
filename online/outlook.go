package online

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/online/internal/bylead"
	"github.com/immucast/immucast/online/internal/limit"
)

// outlook is all that follows the curve once it is made: its limits and its
// record by lead. Nothing in it bears on a forecast.
type outlook struct {
	watches [len(sides)]limit.Watch
	record  bylead.Record
	history bool          // the newest measurement was history
	curve   []limit.Point // scratch
}

func newOutlook(p *plan) outlook {
	watch := limit.New(p.calendar.Step())
	return outlook{watches: [...]limit.Watch{watch, watch}, record: bylead.New(p.scoredLeads(), p.dayLead(), p.recent)}
}

// followCurve takes the curve that the result holds.
func (s *Series) followCurve(m Measurement) {
	r := &s.result
	actual := r.Actual
	if r.Reason != "" {
		actual = math.NaN()
	}
	s.outlook.record.Observe(s.past.Index(), actual, func(lead int) bylead.Forecast { return r.Forecasts[lead-1].beside(actual) })
	s.outlook.history = m.History
	s.watchLimits(m.History)
}

func (o *outlook) State(c *state.Codec) {
	if c.Version() < 2 {
		return
	}
	for i := range o.watches {
		o.watches[i].State(c)
	}
	o.record.State(c)
	c.Bools(&o.history)
}
