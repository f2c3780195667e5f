package stationary

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// deviations turns a mean absolute deviation into a standard one, √(π/2).
const deviations = 1.2533

// mean is a plain average up to a total weight of memory, and then forgets.
type mean struct{ value, weight float64 }

func (m *mean) add(x, weight, memory float64) {
	m.weight = min(m.weight+weight, memory)
	m.value += (x - m.value) * weight / m.weight
}

func (m *mean) State(c *state.Codec) { state.Values(c, &m.value, &m.weight) }

func meansState(c *state.Codec, lists ...[]mean) {
	for _, list := range lists {
		for i := range list {
			list[i].State(c)
		}
	}
}

// volatility is the norm of a price's changes: no drift, and a fast scale.
type volatility struct{ mean }

func (v *volatility) learn(_ models.Period, x float64) { v.add(math.Abs(x), 1, 16) }

func (v *volatility) at(models.Period) (centre, scale float64) { return 0, deviations * v.value }

// seasons is the norm of an inflow: a mean and a variance for each slot, over
// about 30 years. Weeks and days also learn from slots within half a month,
// since one value a year would leave the seasonal curve ragged.
type seasons struct {
	reach            int
	means, variances []mean
	overall          mean
	pooled           float64 // the variance of all slots
}

func newSeasons(cycle int) *seasons {
	return &seasons{reach: cycle / 24, means: make([]mean, cycle), variances: make([]mean, cycle)}
}

func (s *seasons) learn(p models.Period, x float64) {
	const years = 30
	cycle, width := len(s.means), float64(s.reach+1)
	for d := -s.reach; d <= s.reach; d++ {
		slot := (int(p.Slot) + d + cycle) % cycle
		weight := (width - math.Abs(float64(d))) / (width * width) // sums to 1 a year
		before := s.means[slot].value
		s.means[slot].add(x, weight, years)
		s.variances[slot].add((x-before)*(x-s.means[slot].value), weight, years) // Welford
	}
	s.overall.add(x, 1, years*float64(cycle))
	var pooled mean
	for _, v := range s.variances {
		if v.weight > 0 {
			pooled.add(v.value, v.weight, math.Inf(1))
		}
	}
	s.pooled = pooled.value
}

func (s *seasons) at(p models.Period) (centre, scale float64) {
	const prior = 4 // years' worth of the pooled variance in each slot's own
	m, v := s.means[p.Slot], s.variances[p.Slot]
	if m.weight == 0 {
		m = s.overall
	}
	return m.value, math.Sqrt(max(0, v.weight*v.value+prior*s.pooled) / (v.weight + prior))
}

func (s *seasons) State(c *state.Codec) {
	meansState(c, s.means, s.variances)
	s.overall.State(c)
	state.Values(c, &s.pooled)
}

// profile is the norm of a load's changes: their recent mean for each slot and
// type of day, and for each slot the size of what is left.
type profile struct {
	byType         []mean // by slot, then type of day
	anyDay, misses []mean // by slot
	anyMiss        mean
}

// dayTypes groups the weekdays: Monday, Tuesday to Friday, Saturday, Sunday.
var dayTypes = [7]int{0, 1, 1, 1, 1, 2, 3}

func newProfile(cycle int) *profile {
	return &profile{byType: make([]mean, 4*cycle), anyDay: make([]mean, cycle), misses: make([]mean, cycle)}
}

func (f *profile) cell(p models.Period) *mean { return &f.byType[4*int(p.Slot)+dayTypes[p.DayType()]] }

func (f *profile) learn(p models.Period, x float64) {
	centre, _ := f.at(p)
	f.anyMiss.add(math.Abs(x-centre), 1, float64(2*len(f.misses)))
	if f.anyDay[p.Slot].weight > 0 {
		f.misses[p.Slot].add(math.Abs(x-centre), 1, 28)
	}
	f.anyDay[p.Slot].add(x, 1, 7)
	f.cell(p).add(x, 1, 3)
}

func (f *profile) at(p models.Period) (centre, scale float64) {
	const prior = 7 // days' worth of the common scale in each slot's own
	usual, miss := *f.cell(p), f.misses[p.Slot]
	if usual.weight == 0 {
		usual = f.anyDay[p.Slot]
	}
	return usual.value, deviations * (miss.weight*miss.value + prior*f.anyMiss.value) / (miss.weight + prior)
}

func (f *profile) State(c *state.Codec) {
	meansState(c, f.byType, f.anyDay, f.misses)
	f.anyMiss.State(c)
}
