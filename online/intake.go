package online

import (
	"fmt"
	"math"
	"time"
)

const (
	// maxMagnitude leaves room to square and sum values without overflow.
	maxMagnitude = 1e30
	// maxClockSkew is how far a period's start may lie beyond the time at
	// which its measurement was stored.
	maxClockSkew = time.Hour
)

// place returns the period that a measurement belongs to, or rejects it.
func (s *Series) place(m Measurement) (index int64, ok bool) {
	if !(math.Abs(m.Value) <= maxMagnitude) {
		return 0, s.reject("value", fmt.Sprintf("the value %g is not a finite number of size %g or less", m.Value, maxMagnitude))
	}
	if year := m.Time.Year(); year < 1800 || year > 2400 {
		return 0, s.reject("time", fmt.Sprintf("the year %d is not from 1800 to 2400", year))
	}
	calendar, marksEnd := s.plan.calendar, s.plan.Stamp == "end"
	first, second := m.Time, m.Time
	var err error
	if m.Local {
		if first, second, err = calendar.Instants(m.Time); err != nil {
			return 0, s.reject("time", err.Error())
		}
	}
	if index, err = calendar.Locate(first, marksEnd); err != nil {
		return 0, s.reject("off-grid", err.Error())
	}
	// A reading of the repeated hour is its second pass once the first is taken.
	if !second.Equal(first) && s.past.Len() > 0 && index <= s.past.Index() && !s.holds(index, m.Value) {
		index, _ = calendar.Locate(second, marksEnd)
	}
	if start := calendar.Start(index); !m.Received.IsZero() && start.Sub(m.Received) > maxClockSkew {
		return 0, s.reject("future", fmt.Sprintf("the period %s had not begun when it was stored, at %s",
			start.Format(time.RFC3339), m.Received.In(calendar.Zone()).Format(time.RFC3339)))
	}
	return index, true
}

// revise takes a measurement for a period that has already passed.
func (s *Series) revise(index int64, value float64) {
	switch age := s.past.Index() - index; {
	case s.holds(index, value):
		s.result.Outcome = Duplicate
	case age >= int64(s.past.Len()) || age > int64(s.plan.LateWindow) || s.plan.LateWindow == 0:
		s.reject("late", fmt.Sprintf("it is %d periods behind the newest, and the series takes corrections up to %d",
			age, min(s.plan.LateWindow, s.past.Len()-1)))
	default:
		s.past.Revise(index, value)
		s.result.Outcome = Revised
	}
}

// holds reports whether a period already has this very measurement.
func (s *Series) holds(index int64, value float64) bool {
	at := int(index - s.past.Index())
	return s.past.Observed(at) && s.past.Raw(at) == value
}

func (s *Series) reject(reason, detail string) bool {
	s.result.Outcome, s.result.Reason, s.result.Detail = Rejected, reason, detail
	return false
}
