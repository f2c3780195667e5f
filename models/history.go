package models

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// History is the recent past of one series, shared by all of its models.
//
// Periods are addressed by their offset from the newest: 0 is the newest, -1
// the one before, and 1 the next. Gaps hold estimates, so that every lag has
// a value, but are not Observed. Before the oldest period, reads return the
// oldest value.
type History struct {
	setting  Setting
	calendar Calendar
	scaling  scaling
	gain     float64 // user's units in one of the transform's; see Rescale

	// Rings of equal length, with room for the past and Horizon more periods.
	raw      []float64
	values   []float64
	observed []uint8
	hints    hints
	head     int // where the newest period is
	oldest   int // its offset

	// periods is the part of stretch from the oldest to the horizon.
	periods []Period
	stretch stretch

	index   int64 // of the newest period
	length  int
	elapsed int
	unseen  int // periods since the last measurement
	edits   int
	count   int     // measurements added so far
	usual   float64 // running mean of |raw|
	scale   float64 // running mean of |change|
}

// NewHistory returns an empty history. It keeps 22 days of load (15 if Lean), and two
// cycles and 128 periods of other kinds. A nil calendar has equal cycles and
// no holidays.
func NewHistory(s Setting, t Transform, calendar Calendar) *History {
	if calendar == nil {
		calendar = plainCalendar(s)
	}
	n := 2*s.Cycle + 128 + 2*s.Horizon
	if s.Kind == Load {
		s.Horizon = s.Reach() + clockChange(s)
		if n = 22*s.Cycle + 2*s.Horizon; s.Lean {
			n -= 7 * s.Cycle
		}
	}
	return &History{
		setting: s, calendar: calendar, scaling: scaling{Transform: t}, gain: 1,
		raw: make([]float64, n), values: make([]float64, n),
		observed: make([]uint8, n),
		hints:    newHints(s),
	}
}

func clockChange(s Setting) int { return 1 + (s.Cycle+23)/24 }

// Len is the number of periods held, up to and including the newest.
func (h *History) Len() int { return h.length }

// Index is the calendar index of the newest period.
func (h *History) Index() int64 { return h.index }

// Elapsed is how many periods the last Add or Estimate moved on: 1 unless
// there was a gap.
func (h *History) Elapsed() int { return h.elapsed }

// Unseen is how many periods have passed since the last measurement.
func (h *History) Unseen() int { return h.unseen }

// Edits counts the times that held values were rewritten. A model that keeps
// running sums over them starts afresh when it changes.
func (h *History) Edits() int { return h.edits }

// Value is the transformed value at an offset of 0 or less.
func (h *History) Value(at int) float64 { return h.values[h.place(at)] }

// Raw is the value in the user's units at an offset of 0 or less.
func (h *History) Raw(at int) float64 { return h.raw[h.place(at)] }

// Observed reports whether the value at an offset is a trusted measurement.
func (h *History) Observed(at int) bool {
	return -h.length < at && at <= 0 && h.observed[h.place(at)] != 0
}

// Period describes the period at an offset of at most [Setting.Reach], and
// for load a period and an hour beyond, which is always on the day after.
func (h *History) Period(at int) Period {
	i := at - h.oldest
	if uint(i) < uint(len(h.periods)) {
		return h.periods[i]
	}
	if len(h.periods) == 0 {
		return Period{}
	}
	return h.periods[max(0, min(i, len(h.periods)-1))]
}

// CyclesBefore returns the offset of the period with the same slot as the one
// at the given offset, n cycles earlier, allowing for clock changes and week 53.
func (h *History) CyclesBefore(at, n int) int {
	cycle := h.setting.Cycle
	guess := at - n*cycle
	if guess <= -h.length {
		return guess
	}
	shift := int(h.Period(at).Slot) - int(h.Period(guess).Slot)
	if shift > cycle/2 {
		shift -= cycle
	} else if shift < -cycle/2 {
		shift += cycle
	}
	return guess + shift
}

// Scale is the usual size of a change in Value from one period to the next.
// It is positive, and moves slowly.
func (h *History) Scale() float64 {
	return max(h.scale, 1e-9*math.Abs(h.values[h.head]), 1e-12)
}

// Encode takes a value in the user's units to the scale of Value. It is not
// finite for a value that the transform in force cannot represent.
func (h *History) Encode(raw float64) float64 { return h.scaling.encode(raw / h.gain) }

// Decode is the inverse of Encode. It returns the newest value exactly.
func (h *History) Decode(value float64) float64 {
	if value == h.values[h.head] {
		return h.raw[h.head]
	}
	return h.decode(value)
}

// TransformInForce names the scale of Value: "log", "none" or "box-cox".
func (h *History) TransformInForce() string {
	switch {
	case h.scaling.straight || h.scaling.Lambda == 1:
		return "none"
	case h.scaling.Lambda == 0:
		return "log"
	}
	return "box-cox"
}

func (h *History) place(at int) int {
	i := h.head + max(at, h.oldest)
	if i < 0 {
		return i + len(h.raw)
	}
	if i >= len(h.raw) {
		return i - len(h.raw)
	}
	return i
}

// State lists the history's contents, for saving and restoring.
func (h *History) State(c *state.Codec) {
	h.scaling.State(c)
	state.Fixed(c, h.raw)
	state.Fixed(c, h.values)
	state.Fixed(c, h.observed)
	if c.Version() < 2 { // they follow from the calendar
		state.Records(c, make([]Period, len(h.raw)))
	}
	h.hints.State(c)
	c.Bounded(&h.head, 0, len(h.raw)-1)
	c.Bounded(&h.length, 0, h.capacity())
	state.Values(c, &h.index)
	c.Ints(&h.elapsed, &h.unseen, &h.edits, &h.count)
	state.Values(c, &h.usual, &h.scale, &h.gain)
	if c.Restoring() {
		h.setLength(h.length)
	}
}
