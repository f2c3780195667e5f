package screen

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// heldScore is the least surprise, in usual errors, that is always held.
const heldScore = 15

// surprises follows a load's errors that are past the limit but not absurd.
// On most meters the smaller ones are real, and holding one would spoil the
// next forecast. So they are learned, and taken back if the next value rebounds.
type surprises struct {
	// doubt is the error of the newest value, if it was learned in that way.
	doubt float64
	// glitches is the running share of surprises that proved false. While it
	// is over a half, even the small ones are held.
	glitches float64
	// step is the factor of the last new level.
	step float64
	// unsettled counts down the periods after a held surprise.
	unsettled int
}

// conclude notes whether a surprise proved false, and returns that.
func (u *surprises) conclude(glitch bool) bool {
	u.glitches *= 0.75
	if glitch {
		u.glitches += 0.25
	}
	return glitch
}

// holdsSurprise decides whether to keep a surprising reading out of learning.
func (s *Screen) holdsSurprise(past *models.History, r Reading) bool {
	u := &s.surprises
	switch {
	case s.run.fault == Outlier:
		return true
	case past.Unseen() > s.rules.holdStep:
		return s.wild(r) // the forecast is too old for a finer judgement
	}
	huge := s.wild(r) || s.envelope.clear() && math.Abs(r.miss()) > 2*s.rules.heldShare*s.envelope.size
	grade := int8(math.Copysign(1, r.miss()))
	if huge {
		grade *= 2
	}
	s.ledger.markSurprise(grade)
	if s.recurs(past, grade) || past.Observed(0) && s.ledger.surprised(r.Index-1, -grade) {
		return false // a habit, or the way back from one
	}
	if huge || agree(r.Expected/r.Value, u.step) { // or back at the level before the last step
		u.unsettled = s.rules.cycle / 6
		return true
	}
	if !s.envelope.clear() && math.Abs(r.miss()) < s.envelope.size {
		return false // near zero, the usual error is no guide to what is possible
	}
	small := math.Abs(r.miss()) < max(heldScore*r.Usual, s.rules.heldShare*s.envelope.size)
	// Surprises that come in a bunch are mostly the series' own doing.
	if (small || u.unsettled > 0) && u.glitches <= 0.5 {
		u.doubt, u.step = r.miss(), 0
		return false
	}
	u.unsettled = s.rules.cycle / 6
	return true
}

// recurs reports whether the series broke the same way at this time of day on
// two of the last 14 days. That is a new habit, which has to be learned.
func (s *Screen) recurs(past *models.History, grade int8) bool {
	times := 0
	for days := 1; days <= 14; days++ {
		if s.ledger.surprised(past.Index()+int64(past.CyclesBefore(1, days)), grade) {
			times++
		}
	}
	return times >= 2
}

func (u *surprises) State(c *state.Codec) {
	state.Values(c, &u.doubt, &u.glitches, &u.step)
	c.Ints(&u.unsettled)
}
