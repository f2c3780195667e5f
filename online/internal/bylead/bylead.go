// Package bylead scores a series' forecasts at several lead times as it runs.
//
// Scoring every forecast at lead L means holding L of them. To keep the state
// small, a long lead holds only every few origins' forecast, at a stride that
// shares no factor with the week, so that all times of day take their turn.
package bylead

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
)

// How many forecasts may wait for their targets: at the day-ahead lead, and at any other.
const (
	heldForDay = 48
	heldOthers = 6
)

// Forecast is what was said of one target, beside the last value at its origin.
type Forecast struct{ Value, Lo80, Hi80, Lo95, Hi95, Naive float64 }

// Means are running means over the forecasts scored at one lead.
type Means struct {
	Count int64
	// Error and NaiveError are absolute errors, and Size the actuals' absolute value.
	Error, NaiveError, Size float64
	// In80 and In95 are the shares of actuals inside the intervals.
	In80, In95 float64
}

// Add scores one forecast, with a weight of at least 1/memory. One that has no intervals yet is skipped.
func (m *Means) Add(f Forecast, actual float64, memory int64) {
	if math.IsNaN(f.Lo80) {
		return
	}
	m.Count++
	n := float64(min(m.Count, memory))
	m.Error += (math.Abs(actual-f.Value) - m.Error) / n
	m.NaiveError += (math.Abs(actual-f.Naive) - m.NaiveError) / n
	m.Size += (math.Abs(actual) - m.Size) / n
	m.In80 += (num.Indicator(f.Lo80 <= actual && actual <= f.Hi80) - m.In80) / n
	m.In95 += (num.Indicator(f.Lo95 <= actual && actual <= f.Hi95) - m.In95) / n
}

// Lead is the record at one lead time.
type Lead struct {
	Lead int
	Means
	stride, memory int64
	held           []held // a ring, by origin
}

func (l *Lead) ringSize() int { return l.Lead/int(l.stride) + 2 }

// held is a Forecast in half the room. Its layout is part of the snapshot.
type held struct {
	origin                               uint32 // its low bits, plus one; 0 is empty
	value, lo80, hi80, lo95, hi95, naive float32
}

// Record scores the forecasts of one series.
type Record struct {
	Leads []Lead
	// The newest measurement is scored only when the next comes, as it may be revised.
	index  int64
	actual float64
}

// New returns a record of the given leads, which averages over about the last
// recent periods. day is the lead of a day ahead, or 0.
func New(leads []int, day, recent int) Record {
	r, total := Record{actual: math.NaN(), Leads: make([]Lead, len(leads))}, 0
	for i, lead := range leads {
		room := heldOthers
		if lead == day {
			room = heldForDay
		}
		stride := (lead + room - 1) / room
		for stride > 1 && (stride%2 == 0 || stride%3 == 0 || stride%5 == 0 || stride%7 == 0) {
			stride++
		}
		r.Leads[i] = Lead{Lead: lead, stride: int64(stride), memory: int64(max(recent/stride, min(recent, 100)))}
		total += r.Leads[i].ringSize()
	}
	rings := make([]held, total)
	for i := range r.Leads {
		r.Leads[i].held = num.Carve(&rings, r.Leads[i].ringSize())
	}
	return r
}

// Observe takes the measurement of a period, NaN if it is suspect, and the
// curve made from it. The same period again is a revision.
func (r *Record) Observe(index int64, actual float64, forecast func(lead int) Forecast) {
	for i := range r.Leads {
		l := &r.Leads[i]
		if origin := r.index - int64(l.Lead); index != r.index && !math.IsNaN(r.actual) {
			if h := l.place(origin); h != nil && h.origin == uint32(origin)+1 {
				f := Forecast{float64(h.value), float64(h.lo80), float64(h.hi80), float64(h.lo95), float64(h.hi95), float64(h.naive)}
				l.Add(f, float64(float32(r.actual)), l.memory)
			}
		}
		if h := l.place(index); h != nil && !math.IsNaN(actual) {
			f := forecast(l.Lead)
			*h = held{uint32(index) + 1, float32(f.Value), float32(f.Lo80), float32(f.Hi80), float32(f.Lo95), float32(f.Hi95), float32(f.Naive)}
		}
	}
	r.index, r.actual = index, actual
}

// place is where an origin's forecast is held, or nil if the stride skips it.
func (l *Lead) place(origin int64) *held {
	if origin%l.stride != 0 {
		return nil
	}
	return &l.held[num.RingPlace(origin/l.stride, len(l.held))]
}

// State lists the record, for saving and restoring.
func (r *Record) State(c *state.Codec) {
	state.Values(c, &r.index)
	state.Values(c, &r.actual)
	for i := range r.Leads {
		l := &r.Leads[i]
		state.Values(c, &l.Count)
		state.Values(c, &l.Error, &l.NaiveError, &l.Size, &l.In80, &l.In95)
		state.Records(c, l.held)
	}
}
