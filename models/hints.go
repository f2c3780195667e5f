package models

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
)

// Hint is what a pattern memory recalls at one origin for one lead time, left
// for the models after it to use as inputs. Each part is a change in Value
// over the lead time, and is NaN if nothing was recalled.
type Hint struct {
	// Next is what followed the stretches most like the latest one, and Last
	// is how those stretches themselves moved up to the origin.
	Next, Last float32
	// UsualNext and UsualLast are the same for days of this type and season,
	// whatever their shape.
	UsualNext, UsualLast float32
}

// Hint returns the hint made at the given offset, which is at most a day and
// two horizons old. The lead is 1 or a whole number of cycles. With a horizon of
// more than two days, only the first day has hints.
func (h *History) Hint(at, lead int) Hint {
	if h.hints.ring == nil || lead/h.setting.Cycle >= h.hints.leads {
		return noHint
	}
	return h.hints.row(h.index + int64(at))[lead/h.setting.Cycle]
}

// SetHint leaves a hint at the newest period.
func (h *History) SetHint(lead int, hint Hint) {
	if h.hints.ring == nil {
		h.hints.ring = make([]Hint, h.hints.origins*h.hints.leads)
		h.hints.clear()
	}
	if i := lead / h.setting.Cycle; i < h.hints.leads {
		h.hints.row(h.index)[i] = hint
	}
}

// hints is a ring of origins, each with a hint for every lead. It is made with the first.
type hints struct {
	origins, leads int
	ring           []Hint
}

var noHint = func() Hint {
	none := float32(math.NaN())
	return Hint{none, none, none, none}
}()

func newHints(s Setting) hints {
	if s.Kind == Load && s.Horizon/s.Cycle > leads.MaxRecalledDays {
		s.Horizon = s.Cycle + clockChange(s)
	}
	return hints{origins: 2*s.Horizon + s.Cycle + 8, leads: 1 + s.Horizon/s.Cycle}
}

func (h *hints) row(index int64) []Hint {
	i := num.RingPlace(index, h.origins)
	return h.ring[i*h.leads : (i+1)*h.leads]
}

func (h *hints) advance(index int64) {
	if h.ring != nil {
		forget(h.row(index))
	}
}

func (h *hints) clear() { forget(h.ring) }

func (h *hints) State(c *state.Codec) {
	made := h.ring != nil || c.Version() < 2
	if c.Version() >= 2 {
		c.Bools(&made)
	}
	if !made {
		h.ring = nil
	} else if h.ring == nil {
		h.ring = make([]Hint, h.origins*h.leads)
	}
	state.Records(c, h.ring)
}

func forget(hints []Hint) {
	for i := range hints {
		hints[i] = noHint
	}
}
