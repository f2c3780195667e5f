package immune

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

func (r *repertoire) State(c *state.Codec) {
	c.Bounded(&r.count, 0, r.size)
	state.Values(c, &r.scale)
	if c.Version() >= 2 {
		state.Fixed(c, r.changes)
		state.Fixed(c, r.unit)
	} else {
		r.restoreWide(c)
	}
	state.Fixed(c, r.known)
	state.Fixed(c, r.use)
	for i := range r.dates {
		state.Values(c, &r.dates[i].Day)
		state.Values(c, &r.dates[i].Marks)
	}
}

// restoreWide reads the strips of version 1, which had 16 bits.
func (r *repertoire) restoreWide(c *state.Codec) {
	wide := make([]int16, len(r.changes))
	state.Fixed(c, wide)
	state.Fixed(c, r.unit)
	for strip := range r.count {
		largest := 1.0
		for i := strip; i < len(wide); i += r.size {
			largest = max(largest, math.Abs(float64(wide[i])))
		}
		for i := strip; i < len(wide); i += r.size {
			r.changes[i] = int8(math.RoundToEven(float64(wide[i]) * resolution / largest))
		}
		r.unit[strip] *= float32(largest / resolution)
	}
}
