package screen

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// ledger is a ring of the values as they were received, NaN where none was.
// All but the newest are kept to seven digits.
type ledger struct {
	values []float32
	// surprises grades how a value broke from its forecast: 1 or 2 upward, 0 not
	// at all, and -1 or -2 downward.
	surprises []int8
	newest    int64
	head      int
	last      float64 // the newest value
}

func newLedger(length int) ledger {
	return ledger{values: make([]float32, length), surprises: make([]int8, length), newest: math.MinInt32, last: math.NaN()}
}

func (l *ledger) add(index int64, value float64) {
	for range max(1, min(index-l.newest, int64(len(l.values)))) {
		if l.head++; l.head == len(l.values) {
			l.head = 0
		}
		l.values[l.head], l.surprises[l.head] = float32(math.NaN()), 0
	}
	l.newest, l.values[l.head], l.last = index, float32(value), value
}

// place returns where a period is kept, or -1.
func (l *ledger) place(index int64) int {
	age := l.newest - index
	if age < 0 || age >= int64(len(l.values)) {
		return -1
	}
	i := l.head - int(age)
	if i < 0 {
		i += len(l.values)
	}
	return i
}

func (l *ledger) at(index int64) float64 {
	switch i := l.place(index); {
	case index == l.newest:
		return l.last
	case i >= 0:
		return float64(l.values[i])
	}
	return math.NaN()
}

// Holds reports whether a period was given this very value, trusted or not.
func (s *Screen) Holds(index int64, value float64) bool {
	held := s.ledger.at(index)
	return held == value || index != s.ledger.newest && held == float64(float32(value))
}

func (l *ledger) set(index int64, value float64) {
	if i := l.place(index); i >= 0 {
		l.values[i], l.surprises[i] = float32(value), 0
	}
	if index == l.newest {
		l.last = value
	}
}

func (l *ledger) markSurprise(grade int8) { l.surprises[l.head] = grade }

// surprised reports whether a period broke the same way, and at least as far.
func (l *ledger) surprised(index int64, grade int8) bool {
	i := l.place(index)
	return i >= 0 && l.surprises[i]/grade > 0
}

func (l *ledger) State(c *state.Codec) {
	state.Narrowed(c, l.values, 2)
	state.Fixed(c, l.surprises)
	state.Values(c, &l.newest)
	state.Values(c, &l.last)
	c.Bounded(&l.head, 0, len(l.values)-1)
}
