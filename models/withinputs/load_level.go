package withinputs

import (
	"math"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
	"github.com/immucast/immucast/models/internal/rls"
)

// level explains a load by the calendar and its inputs alone, with no lags of
// the load. One regression serves all hours, and one for each hour takes up the
// rest. Their coefficients wander. The first two are constants, one passing and one lasting,
// and are left out of the level: they only keep other changes from being blamed on the inputs.
type level struct {
	cycle  int
	inputs []weather
	shared rls.Drifting
	hours  rls.DriftingBank
	errors errorSize

	circle   [][2]float32
	season   season
	x, own   []float32 // scratch: the shared features and the hour's
	readings []reading
}

// passingHours is how long the noise that neighbouring periods share lasts.
const passingHours = 12

// How many features come before the inputs'.
const sharedFirst, hourlyFirst = 6 + sharedCalendar, 1 + hourlyDays + hourlySeason

func newLevel(s models.Setting, knownAhead []bool, held int) level {
	l := level{cycle: s.Cycle, circle: timesOfDay(s.Cycle), readings: make([]reading, len(knownAhead))}
	// Shorter periods bring more points, but no more news.
	hours := 24 / float64(s.Cycle)
	var shared, hourly rls.Walk
	add := func(w *rls.Walk, n int, prior, drift float64) { w.Add(n, prior*hours, drift*hours*hours) }
	add(&shared, 1, 100, 0.05)
	add(&shared, 1, 1000, 2.5e-4)
	add(&shared, 4, 100, 2e-5)
	add(&shared, sharedCalendar, 0.7, 4e-7)
	add(&hourly, 1, 100, 1.5e-3)
	add(&hourly, hourlyDays, 1.5, 1e-4)
	add(&hourly, hourlySeason, 0.3, 1e-4)
	for j, ahead := range knownAhead {
		l.inputs = append(l.inputs, newWeather(s, knownAhead, j, held))
		if !ahead {
			add(&shared, sharedPast, 0.015, 5e-6)
			continue
		}
		add(&shared, sharedHinges, 0.3, 8e-6)
		add(&shared, sharedProducts, 0.025, 5e-6)
		add(&hourly, hourlyInput, 0.1, 3e-5)
		if j > 0 {
			add(&shared, sharedPair, 0.05, 5e-6)
		}
	}
	l.shared, l.hours = shared.NewFilter(), hourly.NewPackedBank(24)
	l.x, l.own = make([]float32, 0, shared.Len()), make([]float32, 0, hourly.Len())
	return l
}

// read sets the readings to those at an offset, and returns its moment.
func (l *level) read(past *models.History, at int) (models.Period, moment) {
	for j := range l.inputs {
		l.readings[j] = l.inputs[j].reading(past, at)
	}
	p := past.Period(at)
	sin, cos := l.season.of(p.Day)
	return p, newMoment(l.circle[p.Slot], sin, cos, p)
}

// evaluate builds the features from the readings, and returns the level and the inputs' part of it.
func (l *level) evaluate(p models.Period, t *moment) (level, effect float64) {
	hour := int(p.Slot) * 24 / l.cycle
	within := float32(2*(int(p.Slot)*24-hour*l.cycle)+24)/float32(l.cycle) - 1
	x, own := t.appendCalendar(l.x[:0], l.own[:0], p, within)
	for j, r := range l.readings {
		if l.inputs[j].lag > 0 {
			x = appendPast(x, r)
		} else if x, own = t.appendInput(x, own, r); j > 0 {
			x = appendPair(x, l.readings[0], r)
		}
	}
	l.x, l.own = x, own
	a, b := l.shared.Coefficients(), l.hours.At(hour).Coefficients()
	effect = float64(kernel.Dot(a[sharedFirst:], x[sharedFirst:]) + kernel.Dot(b[hourlyFirst:], own[hourlyFirst:]))
	return effect + float64(kernel.Dot(a[2:], x[2:sharedFirst])+kernel.Dot(b, own[:hourlyFirst])), effect
}

func (l *level) at(past *models.History, at int) (level, effect float64) {
	p, t := l.read(past, at)
	return l.evaluate(p, &t)
}

// learn takes the newest period's value, and returns how far that was from the level.
func (l *level) learn(past *models.History, y float64) (departure float64) {
	level, _ := l.at(past, 0)
	l.shared.FadeFirst(float32(math.Exp(-24 / float64(l.cycle) / passingHours)))
	constants := l.shared.Coefficients()
	err := y - level - float64(constants[0]+constants[1])
	noise := l.errors.noise(err, 1)
	left := l.shared.Learn(l.x, err, noise)
	l.hours.At(int(past.Period(0).Slot)*24/l.cycle).Learn(l.own, err*left, noise)
	return y - level
}

// pattern describes the period last read, for the memory of similar days.
func (l *level) pattern(p models.Period) pattern {
	sin, cos := l.season.of(p.Day)
	r, second := l.readings[0], float32(0)
	if len(l.readings) > 1 {
		second = l.readings[1].hours / 2
	}
	return newPattern(r.now, r.hours, r.day, second, 0.3*sin, 0.3*cos, indicator(p.DayType() >= 5)/2)
}

func (l *level) effect(past *models.History, input int, out []float64) {
	for i := range out {
		p, t := l.read(past, i+1)
		_, with := l.evaluate(p, &t)
		l.readings[input] = reading{}
		_, without := l.evaluate(p, &t)
		out[i] = with - without
	}
}

// response is the mean effect over a working day, in no particular season, of an input that stays put.
func (l *level) response(input int) (values, effects []float64) {
	w := &l.inputs[input]
	if w.observes >= 0 {
		return nil, nil
	}
	values = w.usualRange()
	clear(l.readings)
	for _, v := range values {
		z, sum := w.scaled(v), 0.0
		l.readings[input] = reading{z, z, z, z, z}
		for hour := range 24 {
			p := models.Period{Slot: uint16(hour * l.cycle / 24)}
			t := newMoment(l.circle[p.Slot], 0, 0, p)
			_, effect := l.evaluate(p, &t)
			sum += effect
		}
		effects = append(effects, sum/24)
	}
	return values, effects
}

func (l *level) State(c *models.Codec) {
	for j := range l.inputs {
		l.inputs[j].State(c)
	}
	l.shared.State(c)
	l.hours.State(c)
	l.errors.State(c)
}
