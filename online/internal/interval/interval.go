// Package interval learns how large errors usually are, and where their
// quantiles lie.
package interval

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// Bounds are offsets from a forecast, in the order of Levels.
type Bounds [4]float64

// Levels are the probabilities of the bounds: lo95, lo80, hi80 and hi95.
var Levels = Bounds{0.025, 0.1, 0.9, 0.975}

// Rates says how fast a Tracker adapts.
type Rates struct {
	// Memory is how many errors the overall size averages, and SeasonMemory
	// how many each season's factor does.
	Memory, SeasonMemory float64
	// Step is how far one miss moves a bound, in usual errors.
	Step float64
}

// clip bounds what one error can add to a scale, in usual errors, so that a
// huge one does not dull the next.
const clip = 4

// Tracker follows the errors at one lead time. Their usual size is an overall
// mean absolute error, times a factor for the season and one for special days.
// Each bound is a multiple q of that size, moved by quantile tracking:
// q += step·(level - 1[error ≤ bound]). As q stays bounded, the share of errors
// below the bound tends to its level, whatever their distribution.
type Tracker struct {
	rates   Rates
	count   int
	size    float64
	seasons []float32
	// shrink is a factor on all of seasons, which keeps their mean at 1.
	shrink    float64
	special   float64
	quantiles Bounds
}

// New returns a tracker for errors that fall in seasons. It keeps their factors in the given room.
func New(seasons []float32, rates Rates) Tracker {
	t := Tracker{rates: rates, seasons: seasons, shrink: 1, special: 1, quantiles: Bounds{-2.7, -1.6, 1.6, 2.7}}
	for i := range t.seasons {
		t.seasons[i] = 1
	}
	return t
}

// Ready reports whether there are errors to base bounds on.
func (t *Tracker) Ready() bool { return t.count > 0 }

// Size is the mean absolute error over all seasons.
func (t *Tracker) Size() float64 { return t.size }

// Factor is how much larger than Size errors are in a season.
func (t *Tracker) Factor(season int, special bool) float64 {
	if special {
		return t.shrink * float64(t.seasons[season]) * t.special
	}
	return t.shrink * float64(t.seasons[season])
}

// Bounds returns the bounds for a Factor of 1, wider while errors are few.
func (t *Tracker) Bounds() Bounds {
	b := t.quantiles
	for i := range b {
		b[i] *= t.size * (1 + 2/float64(max(1, t.count)))
	}
	return b
}

// Learn takes an error, the bounds that were issued for it (NaN if none), and
// the turbulence, a passing factor on all errors, that they allowed for.
func (t *Tracker) Learn(err float64, issued Bounds, season int, special bool, turbulence float64) {
	if !math.IsNaN(issued[0]) && err != 0 {
		t.track(err, issued)
	}
	t.count++
	size := math.Abs(err) / t.Factor(season, special)
	if t.count > 8 && t.size > 0 {
		size = min(size, clip*t.size*turbulence)
		ratio := min(size/(t.size*turbulence), clip)
		t.learnSeason(season, ratio)
		if special {
			t.special = max(1, t.special*(1+(ratio-1)/(8*t.rates.SeasonMemory)))
		}
	}
	t.size += (size - t.size) / min(float64(t.count), t.rates.Memory)
}

func (t *Tracker) track(err float64, issued Bounds) {
	q := &t.quantiles
	for i, level := range Levels {
		if err <= issued[i] {
			level--
		}
		if i == 0 || i == 3 { // the tails are longer, and their misses rarer
			level *= 2
		}
		q[i] += t.rates.Step * level * max(1, math.Abs(q[i])/4) // a long tail is reached in proportion
	}
	q[1], q[2] = max(-20, min(q[1], -0.02)), min(20, max(q[2], 0.02))
	q[0], q[3] = max(-40, min(q[0], q[1])), min(40, max(q[3], q[2]))
}

// learnSeason moves one factor, and keeps the factors' mean at 1.
func (t *Tracker) learnSeason(season int, ratio float64) {
	n := float64(len(t.seasons))
	before := t.shrink * float64(t.seasons[season])
	after := max(0.05, before*(1+(ratio-1)/min(6+float64(t.count)/n, t.rates.SeasonMemory)))
	t.seasons[season] = float32(after / t.shrink)
	if t.shrink *= n / (n + after - before); t.shrink < 0.5 || t.shrink > 2 {
		for i := range t.seasons {
			t.seasons[i] *= float32(t.shrink)
		}
		t.shrink = 1
	}
}

// State lists what was learned, for saving and restoring.
func (t *Tracker) State(c *state.Codec) {
	c.Ints(&t.count)
	state.Values(c, &t.size, &t.special)
	state.Narrowed(c, t.seasons, 2)
	state.Fixed(c, t.quantiles[:])
	if c.Version() >= 2 {
		state.Values(c, &t.shrink)
	}
}
