package models

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// hints holds forecasts that one model leaves for the models after it.
type hints struct {
	span   int       // origins remembered
	leads  int       // lead times hinted at: one period, then whole cycles
	values []float32 // by origin, then lead
}

func newHints(s Setting) hints {
	h := hints{span: 2*s.Horizon + s.Cycle + 4, leads: 1 + (s.Horizon+s.Cycle-1)/s.Cycle}
	h.values = make([]float32, h.span*h.leads)
	h.clear()
	return h
}

func (h *hints) row(index int64) []float32 {
	i := int((index%int64(h.span) + int64(h.span)) % int64(h.span))
	return h.values[i*h.leads : (i+1)*h.leads]
}

func (h *hints) advance(index int64) { abstain(h.row(index)) }

func (h *hints) clear() { abstain(h.values) }

func (h *hints) State(c *state.Codec) { state.Fixed(c, h.values) }

func abstain(values []float32) {
	for i := range values {
		values[i] = float32(math.NaN())
	}
}
