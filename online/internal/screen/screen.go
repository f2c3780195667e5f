// Package screen tells a meter's faults from a series' real behaviour.
//
// A suspect value is held back, and the values after it decide: if they return
// to the forecast it was a fault, and if they stay with it, it is adopted.
package screen

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// Fault is why a value is not trusted.
type Fault uint8

// The faults.
const (
	None Fault = iota
	Sentinel
	Zero
	Scale
	Stuck
	Outlier
)

func (f Fault) String() string {
	return [...]string{"", "sentinel", "zero", "scale", "stuck", "outlier"}[f]
}

// Explain completes the sentence "the value …".
func (f Fault) Explain() string {
	return [...]string{
		"", "is a code for a missing reading", "is zero, which this series keeps clear of",
		"is many times off the series' size, as if in other units", "has stopped moving",
		"is far from what was expected",
	}[f]
}

// Reading is the measurement of the period after the history's newest.
type Reading struct {
	Index int64
	Value float64
	// Expected is its forecast, Usual the usual size of the error, and Limit
	// the size beyond which one is a surprise. Each is NaN until it is known.
	Expected, Usual, Limit float64
	WarmingUp              bool
}

func (r Reading) miss() float64 { return r.Value - r.Expected }

func (r Reading) surprising() bool { return math.Abs(r.miss()) > r.Limit }

// Verdict is what to do with a reading.
type Verdict struct {
	Fault Fault
	// Flat says that the meter has stopped moving, whatever the Fault.
	Flat bool
	// Restart says that the little that was learned was itself the fault, so
	// the series should begin again with this reading.
	Restart bool
}

// Screen judges the measurements of one series.
type Screen struct {
	rules     rules
	ledger    ledger
	envelope  envelope
	flat      flat
	run       run
	surprises surprises
}

// New returns a screen that has seen nothing.
func New(kind models.Kind, cycle int) *Screen {
	rules := rulesFor(kind, cycle)
	return &Screen{rules: rules, ledger: newLedger(rules.kept)}
}

// Judge takes the next reading. It may rewrite past, to take back values that
// proved false or adopt those that proved true, but leaves adding this one to
// the caller.
func (s *Screen) Judge(past *models.History, r Reading) Verdict {
	s.countRepeats(r)
	s.ledger.add(r.Index, r.Value)
	if r.WarmingUp && s.envelope.count > 0 && s.envelope.peak() == 0 && math.Abs(r.Value) >= tiny && !isCode(r.Value) {
		return Verdict{Restart: true} // zeros alone say nothing of a series' size
	}

	v := Verdict{Fault: s.classify(past, r)}
	if still := s.stillFor(past, r, v.Fault); still > 0 {
		if v.Flat = true; v.Fault != Sentinel && v.Fault != Zero {
			v.Fault = Stuck
		}
		if still-1 > past.Unseen() {
			past.Retract(still - 1)
		}
	}
	if v.Fault == None {
		if s.run.fault == Outlier {
			s.surprises.conclude(true)
		}
		s.run.pass(r.Value)
		s.surprises.unsettled = max(0, s.surprises.unsettled-1)
	} else {
		v = s.hold(past, r, v)
	}
	if v.Fault == None {
		s.envelope.learn(r.Value, s.rules)
	}
	return v
}

// Revise judges a value for a period that past still holds, and stores it
// there if it is sound. A correction may well be large, so only gross faults count.
func (s *Screen) Revise(past *models.History, index int64, value float64) Fault {
	at := int(index - past.Index())
	r := Reading{Index: index, Value: value, Expected: past.Raw(at)}
	fault := s.gross(r)
	if fault == None && s.wild(r) {
		fault = Outlier
	}
	if fault == None && !past.Observed(at) && s.run.length > 0 && s.flat.still > 0 && s.flat.near(value) {
		fault = Stuck
	}
	if fault != None {
		return fault
	}
	past.Revise(index, value)
	s.ledger.set(index, value)
	if at == 0 {
		s.run, s.surprises.doubt, s.flat.still, s.flat.repeats = run{}, 0, 0, 0
	}
	return None
}

// Holds reports whether a period was given this very value, trusted or not.
func (s *Screen) Holds(index int64, value float64) bool { return s.ledger.at(index) == value }

// Size is the usual size of the series' values.
func (s *Screen) Size() float64 { return s.envelope.size }

// State lists what was seen, for saving and restoring.
func (s *Screen) State(c *state.Codec) {
	s.ledger.State(c)
	s.envelope.State(c)
	s.flat.State(c)
	s.run.State(c)
	s.surprises.State(c)
}

// State saves or restores a fault.
func (f *Fault) State(c *state.Codec) {
	state.Values(c, f)
	c.Require(*f <= Outlier, "fault")
}
