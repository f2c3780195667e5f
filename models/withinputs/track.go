package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
)

const (
	// farthest bounds a standardised input.
	farthest = 8
	// guessKeeps is how much of the departure from the mean a guess keeps from the day before.
	guessKeeps     = 0.9
	responsePoints = 21
)

// track is one input around the newest period, with guesses where it has no value.
type track struct {
	// lag is 0 for an input that is known ahead. Another is read so many periods
	// late that it is known at every lead.
	lag int
	// day is the periods in a day, or 1 for longer steps.
	day, ahead, memory int

	count          int
	mean, variance float64
	change         float64 // the mean square, from one period to the next
	low, high      float64
	ring           []float32
	head           int
	inverse        float64 // of the standard deviation

	supposed *supposition
}

// supposition stands in for an input: it is recent from an offset on, and earlier before.
type supposition struct {
	from            int
	recent, earlier float64
}

// newTrack holds the given number of periods on either side of the newest.
func newTrack(back, ahead, lag, day, memory int) track {
	return track{lag: lag, day: day, ahead: ahead, memory: memory, ring: make([]float32, max(back, day)+lag+1+ahead)}
}

func (t *track) slot(at int) *float32 {
	i := t.head + at
	if i < 0 {
		i += len(t.ring)
	} else if i >= len(t.ring) {
		i -= len(t.ring)
	}
	return &t.ring[i]
}

// value is the input for the period at an offset.
func (t *track) value(at int) float64 {
	switch s := t.supposed; {
	case s == nil:
		return float64(*t.slot(at - t.lag))
	case at >= s.from:
		return s.recent
	default:
		return s.earlier
	}
}

func (t *track) standardise(v float64) float32 {
	return float32(num.Clamp((v-t.mean)*t.inverse, farthest))
}

func (t *track) z(at int) float32 { return t.standardise(t.value(at)) }

// learn moves on to a period with the given value, which may be NaN.
func (t *track) learn(elapsed int, v float64) {
	for range min(elapsed, len(t.ring)) {
		t.head = (t.head + 1) % len(t.ring)
		*t.slot(0) = t.guess(0)
	}
	if math.IsNaN(v) {
		return
	}
	if t.count == 0 {
		t.low, t.high = v, v
		for i := range t.ring {
			t.ring[i] = float32(v)
		}
	}
	t.count, t.low, t.high = min(t.count+1, t.memory), min(t.low, v), max(t.high, v)
	rate, off, step := 1/float64(t.count), v-t.mean, v-float64(*t.slot(-1))
	t.mean += rate * off
	t.variance = (1 - rate) * (t.variance + rate*off*off)
	t.change += rate * (step*step - t.change)
	*t.slot(0), t.inverse = float32(v), 0
	if t.variance > 0 {
		t.inverse = 1 / math.Sqrt(t.variance)
	}
}

// guess lets the day before, or else the period before, fade toward the mean.
func (t *track) guess(at int) float32 {
	keeps := guessKeeps
	if t.day == 1 { // the correlation between neighbours
		keeps = max(0, 1-t.change*t.inverse*t.inverse/2)
	}
	return float32(t.mean + keeps*(float64(*t.slot(at - t.day))-t.mean))
}

// look takes the values from the newest period on, as they are known now.
func (t *track) look(values []float64) {
	for at := 0; at <= t.ahead; at++ {
		if at < len(values) && !math.IsNaN(values[at]) {
			*t.slot(at) = float32(values[at])
		} else if at > 0 {
			*t.slot(at) = t.guess(at)
		}
	}
}

// suppose returns what f does with other values for the input.
func (t *track) suppose(s supposition, f func()) {
	t.supposed = &s
	f()
	t.supposed = nil
}

// usualRange returns evenly spaced values over all but the input's extremes.
func (t *track) usualRange() []float64 {
	reach := 3 * math.Sqrt(t.variance)
	return evenly(max(t.low, t.mean-reach), min(t.high, t.mean+reach))
}

func evenly(low, high float64) []float64 {
	if !(low < high) {
		return nil
	}
	values := make([]float64, responsePoints)
	for i := range values {
		values[i] = low + (high-low)*float64(i)/(responsePoints-1)
	}
	return values
}

func (t *track) State(c *models.Codec) {
	c.Bounded(&t.count, 0, t.memory)
	models.Values(c, &t.mean, &t.variance, &t.change, &t.low, &t.high, &t.inverse)
	models.Fixed(c, t.ring)
	c.Bounded(&t.head, 0, len(t.ring)-1)
}
