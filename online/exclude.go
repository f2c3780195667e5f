package online

import (
	"fmt"
	"slices"
	"time"
)

// Span is the time from From up to, but not including, To.
type Span struct{ From, To time.Time }

// Exclude replaces Config.Excluded from the next measurement on. What the series has learned stays.
func (s *Series) Exclude(spans []Span) {
	if len(spans)+len(s.plan.Excluded) == 0 { // the plan stays shared
		return
	}
	own := *s.plan
	own.Excluded, s.plan = slices.Clone(spans), &own
}

// excludes says whether any part of a period lies in an excluded span.
func (p *plan) excludes(index int64) bool {
	_, found := p.excludedSpan(index)
	return found
}

func (p *plan) excludedSpan(index int64) (Span, bool) {
	if len(p.Excluded) == 0 {
		return Span{}, false
	}
	start, end := p.calendar.Start(index), p.calendar.End(index)
	for _, span := range p.Excluded {
		if start.Before(span.To) && end.After(span.From) {
			return span, true
		}
	}
	return Span{}, false
}

// lastExcludedAfter returns the last of the excluded periods that follow index
// with none between, or index itself.
func (p *plan) lastExcludedAfter(index int64) int64 {
	for {
		span, found := p.excludedSpan(p.calendar.NextOpen(index))
		if !found {
			return index
		}
		near, _ := p.calendar.Locate(span.To, false)
		index = max(p.calendar.NextOpen(index), near-2)
	}
}

// leaveOut passes over a measurement of an excluded period, which stays a gap.
// No curve is made while the span lasts, so overloads are called off.
func (s *Series) leaveOut(index int64, m Measurement) bool {
	r := &s.result
	r.Outcome, r.Reason, r.Origin = Excluded, "excluded", s.plan.calendar.Start(index)
	r.Detail = fmt.Sprintf("the period %s is excluded", r.Origin.Format(time.RFC3339))
	for i := 0; i < len(sides) && index > s.past.Index(); i++ {
		for _, in := range s.outlook.watches[i].Close(nil, index) {
			r.Alerts = append(r.Alerts, s.limitAlert(sides[i], in, m.Value))
		}
	}
	return false
}
