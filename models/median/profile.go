package median

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

const (
	// quartileStep is how far one value moves a quartile, in mean distances from the median.
	quartileStep = 0.12
	// recentRate is how far one value moves the recent level.
	recentRate = 0.3
	// riseRate is how far one change moves the usual one.
	riseRate = 0.1
	// weekdayRate is how far one week moves a weekday's departure in each of its dayParts.
	weekdayRate, dayParts = 0.06, 6
	// otherDays is the weight of a working day's value for days off, and the reverse.
	otherDays = 0.15
)

// profile describes the values at each slot of the cycle, on working days and on days off.
type profile struct {
	byDayType bool
	slots     [][2]usual
	// weekdays are the mean departures from the median, in usual changes, in each part of each day of the week.
	weekdays [7][dayParts]float32
}

// usual is what one slot's values are like. The quartiles move by quantile
// tracking: q += step·(level - 1[value ≤ q]).
type usual struct {
	lower, middle, upper float64
	// recent is a mean of the last few, with outliers clipped.
	recent float64
	// rise is a mean of the changes into the slot, with outliers clipped.
	rise float64
	// spread is the mean distance from middle, and count how many there were.
	spread, count float32
}

func newProfile(s models.Setting) profile {
	return profile{byDayType: s.Kind == models.Load, slots: make([][2]usual, s.Cycle)}
}

func (p *profile) dayType(period models.Period) int {
	if p.byDayType && period.DayType() >= 5 {
		return 1
	}
	return 0
}

// at returns what is usual at an offset, or the newest value for a slot never seen.
func (p *profile) at(past *models.History, at int) usual {
	period := past.Period(at)
	if u := &p.slots[period.Slot][p.dayType(period)]; u.count > 0 {
		return *u
	}
	y := past.Value(0)
	return usual{lower: y, middle: y, upper: y, recent: y}
}

// otherType is how far the other type of day's median is from that at an offset.
func (p *profile) otherType(past *models.History, at int) float64 {
	period := past.Period(at)
	both, own := &p.slots[period.Slot], p.dayType(period)
	return both[1-own].middle - both[own].middle
}

func (p *profile) weekday(period models.Period) *float32 {
	return &p.weekdays[period.DayType()][int(period.Slot)*dayParts/len(p.slots)]
}

func (p *profile) learn(past *models.History) {
	period, y := past.Period(0), past.Value(0)
	own := p.dayType(period)
	u, scale := &p.slots[period.Slot][own], past.Scale()
	lean := p.weekday(period)
	*lean += float32(weekdayRate*min(1, dayParts/float64(len(p.slots)))) * (float32(num.Clamp((y-u.middle)/scale, 4)) - *lean)
	u.learn(y, 1, scale)
	p.slots[period.Slot][1-own].learn(y, otherDays, scale)
	if past.Observed(-1) {
		u.rise += max(riseRate, 1/float64(u.count)) * num.Clamp(y-past.Value(-1)-u.rise, 3*scale)
	}
}

func (u *usual) learn(y, weight, scale float64) {
	if u.count == 0 {
		*u = usual{lower: y, middle: y, upper: y, recent: y, spread: float32(scale)}
	}
	u.count = min(u.count+float32(weight), 20)
	youth := weight / (float64(u.count) + 1)
	u.spread += float32(youth * (math.Abs(y-u.middle) - float64(u.spread)))
	step := 2 * float64(u.spread) * max(weight*quartileStep, 2*youth)
	u.lower, u.middle, u.upper = track(u.lower, y, 0.25, step), track(u.middle, y, 0.5, step), track(u.upper, y, 0.75, step)
	u.recent += max(weight*weight*recentRate, weight*youth) * num.Clamp(y-u.recent, 2*float64(u.spread))
}

// track moves a quantile toward y, and never past it.
func track(q, y, level, step float64) float64 {
	if y > q {
		return min(y, q+step*level)
	}
	return max(y, q-step*(1-level))
}

func (p *profile) State(c *state.Codec) {
	state.Records(c, p.slots)
	state.Records(c, p.weekdays[:])
}
