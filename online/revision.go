package online

import (
	"fmt"
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/online/internal/screen"
	"github.com/immucast/immucast/online/internal/undo"
)

// revisions is what a series keeps so that a period can be given another value.
type revisions struct {
	// log takes back all that the newest point did. Keeping it costs several times
	// a point's work, so a feed with many points a day has it only while it revises.
	log undo.Log
	// wanted is for how many more periods it is kept.
	wanted int
	// first is the newest period's first value, and sizes how far the two periods
	// before it went on from theirs.
	first float64
	sizes [2]float64
	// expected is a ring of what the periods in the late window were scored against.
	expected []expectation
}

type expectation struct{ value, usual float64 }

func newRevisions(p *plan) revisions {
	r := revisions{first: math.NaN(), expected: make([]expectation, p.LateWindow+1)}
	r.forget(0, len(r.expected))
	return r
}

func (r *revisions) expectedFor(index int64) *expectation {
	return &r.expected[num.RingPlace(index, len(r.expected))]
}

// forget clears the expectations of n periods from first on.
func (r *revisions) forget(first int64, n int) {
	for i := range min(n, len(r.expected)) {
		*r.expectedFor(first + int64(i)) = expectation{math.NaN(), math.NaN()}
	}
}

// moveOn takes the newest period's last value, and the next one's first.
func (r *revisions) moveOn(last, next float64) {
	r.sizes = [2]float64{0, r.sizes[0]}
	if size := math.Abs(last - r.first); size > 0 {
		r.sizes[0] = size
	}
	r.first, r.wanted = next, max(0, r.wanted-1)
}

// usualSize is how far first values are off, on a feed that corrects every one.
func (r *revisions) usualSize() float64 { return min(r.sizes[0], r.sizes[1]) }

func (r *revisions) State(c *state.Codec) {
	if c.Version() < 2 {
		state.Values(c, new(float64))
		return
	}
	r.log.State(c)
	c.Ints(&r.wanted)
	state.Values(c, &r.first, &r.sizes[0], &r.sizes[1])
	window := len(r.expected)
	state.Resize(c, &r.expected, 1<<16)
	state.Records(c, r.expected)
	if len(r.expected) != window { // the late window has been changed
		r.expected = make([]expectation, window)
		r.forget(0, window)
	}
}

// forecaster is the part of a series that a revision takes back.
type forecaster Series

func (s *forecaster) State(c *state.Codec) {
	s.past.State(c)
	s.panel.State(c)
	s.tally.State(c)
	s.screen.State(c)
	(*learned)(s).inputState(c)
}

// takeRevisably is take, with a way back if revisions are to be expected.
func (s *Series) takeRevisably(index int64, m Measurement, again bool) {
	if s.plan.LateWindow == 0 || s.plan.intraday() && s.revisions.wanted == 0 {
		s.revisions.log.Clear()
		s.take(index, m, again)
		return
	}
	s.revisions.log.Record((*forecaster)(s), func() { s.take(index, m, again) })
}

// revise takes a measurement for a period that has already passed.
func (s *Series) revise(index int64, m Measurement) {
	age := s.past.Index() - index
	switch {
	case s.screen.Holds(index, m.Value):
		s.result.Outcome = Duplicate
		return
	case age >= int64(s.past.Len()):
		s.reject("late", fmt.Sprintf("it is %d periods behind the newest, and older than all that the series holds; send it as history to take it in", age))
		return
	case age > int64(s.plan.LateWindow) || s.plan.LateWindow == 0:
		s.reject("late", fmt.Sprintf("it is %d periods behind the newest, and the series takes corrections up to %d; send it as history to take it in",
			age, s.plan.LateWindow))
		return
	}
	if fault := s.screen.Refuses(s.past, index, m.Value); fault != screen.None {
		s.reject(fault.String(), explain(fault, m.Value))
		return
	}
	if age > 0 {
		s.reviseOlder(index, m.Value)
	} else {
		s.reviseNewest(m)
	}
	s.result.Outcome = Revised
}

// reviseOlder corrects the history that later forecasts are made from.
func (s *Series) reviseOlder(index int64, value float64) {
	s.revisions.log.Clear()
	s.screen.Revise(s.past, index, value)
	r, expected := &s.result, s.revisions.expectedFor(index)
	r.Expected.Target, r.Expected.Value = r.Origin, expected.value
	r.Error = value - expected.value
	r.Score = math.Abs(r.Error) / expected.usual
}

// reviseNewest scores the period again, and forecasts from its new value. Without
// a log the models keep the one lesson of the old value, which soon fades.
func (s *Series) reviseNewest(m Measurement) {
	index := s.past.Index()
	s.revisions.wanted = s.plan.recent
	if s.revisions.log.Undo((*forecaster)(s)) {
		s.takeRevisably(index, m, true)
		return
	}
	p := s.monitor.Newest()
	p.Actual, p.Revision, p.Suspect, p.Flat = m.Value, 0, false, false
	s.screen.Revise(s.past, index, m.Value)
	s.tally.value, s.tally.suspect = m.Value, screen.None
	if p.Index == index {
		s.monitor.Rewind(index)
		s.score(&p)
		s.result.Alerts = s.appendAlerts(s.result.Alerts, s.monitor.Observe(&p))
	}
	s.panel.Revise(s.past, s.limits())
	s.curveMade(false)
	s.report(m)
}
