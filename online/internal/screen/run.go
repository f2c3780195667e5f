package screen

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// minRestated is the least step in level for which the past is restated. Smaller
// ones often pass within hours, and models cope with those that last.
const minRestated = 0.12

// run is the suspect values that are being held.
type run struct {
	fault  Fault
	first  int64
	length int
	// passed counts the trusted values since the last suspect one.
	passed int
	// agreed counts the values that stayed with the one before them.
	agreed int
	// opening and latest are the first and the newest value beside their forecasts.
	opening, latest pair
	// sum adds up the sizes of values and forecasts; low and high bound the values.
	sum       pair
	low, high float64
}

type pair struct{ value, expected float64 }

func (p pair) ratio() float64 { return p.value / p.expected }

// agree reports whether a ratio is within a third of another, on a log scale.
func agree(ratio, with float64) bool {
	return math.Abs(math.Log(ratio/with)) < math.Abs(math.Log(with))/3
}

// continuedBy reports whether a reading lies nearer to the run's level than to
// its forecast, and not far beyond it.
func (u *run) continuedBy(r Reading) bool {
	step := u.latest.value - u.latest.expected
	if ratio := u.latest.ratio(); ratio > 0 && u.latest.expected > 0 && r.Expected > 0 && r.Expected < 2*u.latest.expected {
		step = r.Expected * (ratio - 1)
	}
	share := (r.Value - r.Expected) / step
	return 0.5 < share && share < 2.5
}

func (u *run) add(r Reading, fault Fault) {
	now := pair{r.Value, r.Expected}
	// Zeros, codes and other units are each a run of their own; a meter that
	// sticks is first seen as any other fault.
	if u.length == 0 || fault != u.fault && fault != Stuck {
		*u = run{first: r.Index, opening: now, low: r.Value, high: r.Value}
	} else if u.continuedBy(r) {
		u.agreed++
	} else {
		u.agreed, u.opening = 0, now
	}
	u.fault, u.latest, u.passed = fault, now, 0
	u.length++
	u.sum = pair{u.sum.value + math.Abs(r.Value), u.sum.expected + math.Abs(r.Expected)}
	u.low, u.high = min(u.low, r.Value), max(u.high, r.Value)
}

// pass takes a trusted value. A run in other units outlasts zeros, which are
// the same in all units, and one value that is small enough to look right.
func (u *run) pass(y float64) {
	if u.fault == Scale && y == 0 {
		return
	}
	if u.passed++; u.length > 0 && (u.fault != Scale || u.passed > 1) {
		*u = run{}
	}
}

// factor is how much larger than their forecasts the values are. Units differ
// by powers of ten, so one of those is taken where it is near.
func (u *run) factor() float64 {
	factor := u.sum.ratio()
	if exponent := math.Log10(factor); math.Abs(exponent) > 0.5 && math.Abs(exponent-math.Round(exponent)) < 0.15 {
		return math.Pow(10, math.Round(exponent))
	}
	return factor
}

// hold adds a suspect reading to the run, and adopts the run if it has lasted.
func (s *Screen) hold(past *models.History, r Reading, v Verdict) Verdict {
	u, e := &s.run, &s.envelope
	stalled := s.rules.minFlat > 0 && math.Abs(r.Value-u.latest.value) < math.Abs(r.Expected-u.latest.expected)/4
	u.add(r, v.Fault)
	// A stuck meter's jitter is a far smaller share of its value than any load's movement.
	moving := u.high > u.low && (v.Fault != Stuck || u.high-u.low > 0.05*max(-u.low, u.high))
	switch fault := v.Fault; {
	case fault == Sentinel:
		return v
	case r.WarmingUp && (fault == Scale || fault == Outlier) && u.length > e.count && u.agreed > 0:
		return Verdict{Restart: true}
	case fault == Outlier && !stalled && u.agreed >= s.patience(r):
		factor := 1.0
		step := u.opening.ratio()
		if e.clear() && s.rules.kind != models.Inflow && math.Abs(step-1) > minRestated && agree(u.latest.ratio(), step) {
			factor = step
		}
		s.adopt(past, r.Index-int64(u.agreed), factor)
	case fault == Outlier && !stalled && u.length > 2*s.rules.holdStep && !s.wild(r):
		s.adopt(past, u.first, 1)
	case u.length > s.rules.holdUnits && moving,
		fault == Scale && u.length > s.rules.holdStep && s.undoesUnits(u.factor()):
		s.adopt(past, u.first, u.factor())
	case u.length > s.rules.holdFlat:
		factor := u.factor()
		if 1/s.rules.wildRatio < factor && factor < s.rules.wildRatio {
			factor = 1
		}
		s.adopt(past, u.first, factor)
		s.flat.longest = float64(u.length)
	default:
		return v
	}
	s.surprises.conclude(false)
	s.run, s.flat.still = run{}, 0
	return Verdict{}
}

// patience is how many values must confirm a step: one for a small step,
// where waiting costs more than a mistake would.
func (s *Screen) patience(r Reading) int {
	if s.rules.kind == models.Inflow && r.Value < 0 {
		return s.rules.holdUnits
	}
	if !r.WarmingUp && math.Abs(s.run.opening.value-s.run.opening.expected) < max(0.15*s.envelope.size, r.Limit) {
		return 1
	}
	return s.rules.holdStep
}

// adopt restates the past by a factor, and trusts what was held from first on.
func (s *Screen) adopt(past *models.History, first int64, factor float64) {
	if factor != 1 && tiny*tiny < factor && factor < 1/(tiny*tiny) {
		s.surprises.step = factor
		past.Rescale(factor)
		s.envelope.rescale(factor)
	}
	for index := max(first, past.Index()-int64(past.Len())+1); index <= past.Index(); index++ {
		if y := s.ledger.at(index); !math.IsNaN(y) {
			past.Revise(index, y)
			s.envelope.learn(y, s.rules)
		}
	}
}

func (u *run) State(c *state.Codec) {
	u.fault.State(c)
	state.Values(c, &u.first)
	c.Ints(&u.length, &u.passed, &u.agreed)
	for _, p := range [...]*pair{&u.opening, &u.latest, &u.sum} {
		state.Values(c, &p.value, &p.expected)
	}
	state.Values(c, &u.low, &u.high)
}
