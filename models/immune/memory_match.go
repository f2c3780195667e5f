package immune

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
)

// likeness says what makes a remembered day a good guide at one lead time.
type likeness struct {
	hours float64 // over which a difference fades to 1/e
	shape float64 // weight of the overall shape against the wiggles
	// A distance is multiplied by 1 plus these, times how far apart the days
	// are in type, and in season (1 is three months).
	dayType, season   float64
	recognised, usual int // how many antibodies take part
}

var (
	likenessNext  = likeness{hours: 4, shape: 0.03, dayType: 0.8, season: 10, recognised: 10, usual: 8}
	likenessAhead = likeness{hours: 24, shape: 0.2, dayType: 6, season: 1.5, recognised: 20, usual: 12}
)

const (
	yearPenalty       = 0.1
	summerTimePenalty = 1.5
	// unfinishedPenalty sets aside a strip whose later days are still to come.
	unfinishedPenalty = 1e6
)

// match compares the present with every strip, for one lead time.
type match struct {
	likeness
	days    *repertoire
	ahead   int // whole days, or 0 for the next period
	running kernel.Distances
	// recognised are nearest by shape and calendar, and typical by calendar alone.
	recognised, typical recalls
	distances           []float32 // scratch
	stretches           []stretch // a cache, by antibody
}

func newMatch(days *repertoire, ahead int) *match {
	m := &match{likeness: likenessNext, days: days, ahead: ahead}
	if ahead > 0 {
		m.likeness, m.stretches = likenessAhead, make([]stretch, 256)
	}
	each := func() []float32 { return make([]float32, days.size) }
	m.running = kernel.Distances{
		Decay: float32(math.Exp(-24 / (m.hours * float64(days.cycle)))), Mix: float32(m.shape),
		Drift: each(), Shape: each(), Wiggles: each(), Penalty: each(),
	}
	m.distances = each()
	m.recognised, m.typical = make(recalls, 0, m.likeness.recognised+1), make(recalls, 0, m.usual+1)
	return m
}

// restart works out the penalties for the next period's day, and the
// distances from the start of the day before.
func (m *match) restart(past *models.History, column int) {
	clear(m.stretches)
	cycle := m.days.cycle
	var dates [3]models.Period
	dates[0] = past.Period(1)
	for day := 1; day <= m.ahead; day++ { // an hour into that day, whatever the clocks do
		dates[day] = past.Period(1 - (column - cycle) + day*cycle + (cycle+23)/24)
	}
	for strip := range m.days.count {
		m.running.Penalty[strip] = float32(m.penalty(strip, dates[:1+m.ahead]))
	}
	copy(m.distances, m.running.Penalty)
	m.typical = m.nearest(m.typical, m.usual)

	m.running.Total = 0
	clear(m.running.Drift)
	clear(m.running.Shape)
	clear(m.running.Wiggles)
	for c := range column {
		m.step(past, c-column+1, c)
	}
}

func (m *match) penalty(strip int, dates []models.Period) float64 {
	if int(m.days.known[strip]) < 1+len(dates) {
		return unfinishedPenalty
	}
	own := m.days.date(strip, 1)
	years := float64(dates[0].Day-own.Day) / 365.2425
	penalty := 1 + m.season*4*math.Abs(years-math.Floor(years+0.5)) + yearPenalty*min(years, 10)
	for day, date := range dates {
		penalty += m.dayType * typeDistance(date, m.days.date(strip, 1+day))
	}
	if dates[0].Has(models.SummerTime) != own.Has(models.SummerTime) {
		penalty += summerTimePenalty
	}
	return penalty
}

// typeDistance says how differently two days of the week use power.
func typeDistance(a, b models.Period) float64 {
	const monday, friday, saturday = 0, 4, 5
	distance := 0.0
	switch x, y := a.DayType(), b.DayType(); {
	case x == y:
	case x >= saturday && y >= saturday:
		distance = 2
	case x >= saturday || y >= saturday:
		distance = 6
	case x == monday || y == monday || x == friday || y == friday:
		distance = 0.4
	default:
		distance = 0.1
	}
	const quiet = models.Bridge | models.YearEnd
	if a.Has(models.Holiday) != b.Has(models.Holiday) || a.Has(quiet) != b.Has(quiet) {
		distance += 0.7
	}
	return distance
}

// step compares the change at an offset with a column of the strips.
func (m *match) step(past *models.History, at, column int) {
	change := (past.Value(at) - past.Value(at-1)) / m.days.scale
	m.running.Step(float32(num.Clamp(change, maxChange)), m.days.column(column), m.days.unit, m.distances)
}

// nearest asks for fewer antibodies while the memory is young.
func (m *match) nearest(last recalls, k int) recalls {
	return last.nearest(m.distances[:m.days.count], min(k, 2+m.days.count/3))
}

// recognise picks the antibodies for the next forecast, and leaves the hint.
func (m *match) recognise(past *models.History, column int) {
	days := m.days
	m.recognised = m.nearest(m.recognised, m.likeness.recognised)
	if past.Observed(0) {
		for _, r := range m.recognised {
			days.use[r.antibody] += r.weight
		}
	}
	lead := max(1, m.ahead*days.cycle)
	var hint models.Hint
	hint.Next, hint.Last = m.around(m.recognised, column, lead)
	hint.UsualNext, hint.UsualLast = m.around(m.typical, column, lead)
	past.SetHint(lead, hint)
}

// stretch is a strip's change, in its own steps, over the lead after a column and the lead before.
type stretch struct {
	antibody, column int16
	next, last       int32
}

// around is the strips' mean change over the lead after a column, and over the lead before.
// A strip that was asked a period ago needs only the columns at the ends.
func (m *match) around(strips recalls, column, lead int) (next, last float32) {
	days := m.days
	if lead == 1 || len(strips) == 0 {
		return float32(days.changeAt(strips, column)), float32(days.changeAt(strips, column-1))
	}
	for _, r := range strips {
		s := &m.stretches[r.antibody%len(m.stretches)]
		steps := func(column int) int32 {
			if column < 0 {
				return 0
			}
			return int32(days.changes[column*days.size+r.antibody])
		}
		if int(s.antibody) != r.antibody || int(s.column) < column-1 {
			*s = stretch{antibody: int16(r.antibody)}
			for i := range lead {
				s.next, s.last = s.next+steps(column+i), s.last+steps(column-1-i)
			}
		} else if int(s.column) < column {
			s.next, s.last = s.next+steps(column+lead-1)-steps(column-1), s.last+steps(column-1)-steps(column-1-lead)
		}
		s.column = int16(column)
		next, last = next+r.weight*float32(s.next)*days.unit[r.antibody], last+r.weight*float32(s.last)*days.unit[r.antibody]
	}
	return float32(float64(next) * days.scale), float32(float64(last) * days.scale)
}

func (m *match) State(c *state.Codec) {
	if c.Restoring() {
		clear(m.stretches)
	}
	state.Values(c, &m.running.Total)
	state.Fixed(c, m.running.Drift)
	state.Fixed(c, m.running.Shape)
	state.Fixed(c, m.running.Wiggles)
	state.Fixed(c, m.running.Penalty)
	m.recognised.state(c, m.days.count)
	m.typical.state(c, m.days.count)
}
