package screen

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// envelope describes the trusted values, in the user's units.
type envelope struct {
	count int
	// mean, size and spread are running means of y, |y| and |y - mean|.
	mean, size, spread float64
	// low and high are the extremes, which fade toward the mean.
	low, high float64
}

func (e *envelope) learn(y float64, rules rules) {
	if e.count++; e.count == 1 {
		e.low, e.high = y, y
	}
	rate := 1 / min(float64(e.count), rules.recent)
	e.mean += rate * (y - e.mean)
	e.size += rate * (math.Abs(y) - e.size)
	e.spread += rate * (math.Abs(y-e.mean) - e.spread)
	e.low = min(y, e.low+(e.mean-e.low)/rules.lasting)
	e.high = max(y, e.high+(e.mean-e.high)/rules.lasting)
}

func (e *envelope) peak() float64 { return max(-e.low, e.high) }

// clear reports whether the series stays well above zero, so that ratios
// between its values mean something.
func (e *envelope) clear() bool { return e.low > 0.08*e.size }

// beyond reports whether y is further outside the extremes than margin.
func (e *envelope) beyond(y, margin float64) bool { return y < e.low-margin || y > e.high+margin }

func (e *envelope) rescale(factor float64) {
	for _, v := range [...]*float64{&e.mean, &e.size, &e.spread, &e.low, &e.high} {
		*v *= factor
	}
}

func (e *envelope) State(c *state.Codec) {
	c.Ints(&e.count)
	state.Values(c, &e.mean, &e.size, &e.spread, &e.low, &e.high)
}
