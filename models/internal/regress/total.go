package regress

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

var priorTotal = Prior{Shared: 0.1, Seasonal: 0.005, Local: 0.1, Forgetting: 0.999, LocalForgetting: 0.998, Knee: 1.2}

// lastYearShare is how much of last year's change is taken to repeat, before anything is learned.
const lastYearShare = 0.6

// totalTerms is what a row of a daily, weekly or monthly load starts from.
type totalTerms struct {
	past   *models.History
	cycle  int
	origin int
	// values runs up to the origin, oldest first, and may end in forecasts.
	values []float64
	// level is the mean of the last week of days, or else the last value, and
	// lasting the mean of about a year. Differences from level are in units of scale.
	level, lasting, scale float64
	relative              float64 // scale, as a share of the value
	sin, cos              float64 // of the target's place in the year
}

func (t *totalTerms) value(back int) float64 { return t.values[len(t.values)-back] }

// lag is the value back periods before the target, beside the level.
func (t *totalTerms) lag(back int) float64 { return (t.value(back) - t.level) / t.scale }

func (t *totalTerms) period(back int) models.Period { return t.past.Period(t.origin + 1 - back) }

func (t *totalTerms) mean(n int) (mean float64) {
	for _, z := range t.values[len(t.values)-n:] {
		mean += z / float64(n)
	}
	return mean
}

// lastYear is the change into the same period a year before, or 0 in the first year.
func (t *totalTerms) lastYear() float64 {
	if t.past.Len()+t.origin <= t.cycle {
		return 0
	}
	return (t.value(t.cycle) - t.value(t.cycle+1)) / t.scale
}

// holiday is whether a working day is lost, and quiet whether many take it off.
func (t *totalTerms) holiday(back int) float64 {
	return 2 * num.Indicator(t.period(back).Has(models.Holiday) && t.period(back).Weekday() < 5)
}

func (t *totalTerms) quiet(back int) float64 {
	return num.Indicator(t.period(back).Has(models.Bridge|models.YearEnd) && t.period(back).DayType() < 5)
}

// moreWork is how much more of a period is worked than of the one before, and
// longer how much longer it is, as multiples of the usual relative change.
func (t *totalTerms) moreWork(back int) float64 {
	share := func(p models.Period) float64 { return float64(p.WorkingDays()) / days(p, t.cycle) }
	return (share(t.period(back)) - share(t.period(back+1))) / t.relative
}

func (t *totalTerms) longer(back int) float64 {
	return (days(t.period(back), t.cycle)/days(t.period(back+1), t.cycle) - 1) / t.relative
}

// days is the length of a week or month, with February at its mean.
func days(p models.Period, cycle int) float64 {
	if cycle != 12 {
		return 7
	}
	return [12]float64{31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[p.Slot]
}

func weekday(day int) func(*totalTerms) float64 {
	return func(t *totalTerms) float64 { return 2 * (num.Indicator(t.period(0).Weekday() == day) - 1.0/7) }
}

var yearFeatures = []feature[totalTerms]{
	{"constant", func(*totalTerms) float64 { return 0.3 }},
	{"season (sine)", func(t *totalTerms) float64 { return t.sin }},
	{"season (cosine)", func(t *totalTerms) float64 { return t.cos }},
	{"half-year (sine)", func(t *totalTerms) float64 { return t.sin * t.cos }},
	{"half-year (cosine)", func(t *totalTerms) float64 { return t.cos*t.cos - 0.5 }},
	{"mean of a year", func(t *totalTerms) float64 { return (t.lasting - t.level) / t.scale / 3 }},
}

var dailyFeatures = append([]feature[totalTerms]{
	{"day before", func(t *totalTerms) float64 { return t.lag(1) }},
	{"2 days before", func(t *totalTerms) float64 { return t.lag(2) }},
	{"6 days before", func(t *totalTerms) float64 { return t.lag(6) / 2 }},
	{"week before", func(t *totalTerms) float64 { return t.lag(7) / 2 }},
	{"8 days before", func(t *totalTerms) float64 { return t.lag(8) / 2 }},
	{"2 weeks before", func(t *totalTerms) float64 { return t.lag(14) / 2 }},
	{"mean of 4 weeks", func(t *totalTerms) float64 { return (t.mean(28) - t.level) / t.scale / 2 }},
	{"Monday", weekday(0)}, {"Tuesday", weekday(1)}, {"Wednesday", weekday(2)}, {"Thursday", weekday(3)},
	{"Friday", weekday(4)}, {"Saturday", weekday(5)}, {"Sunday", weekday(6)},
	{"holiday", func(t *totalTerms) float64 { return 2 * t.holiday(0) }},
	{"holiday the day before", func(t *totalTerms) float64 { return 2 * t.holiday(1) }},
	{"holiday 2 days before", func(t *totalTerms) float64 { return t.holiday(2) }},
	{"holiday a week before", func(t *totalTerms) float64 { return t.holiday(7) }},
	{"holidays in the last week", func(t *totalTerms) float64 { return (t.holiday(3) + t.holiday(4) + t.holiday(5) + t.holiday(6)) / 2 }},
	{"bridge day or year's end", func(t *totalTerms) float64 { return 2 * t.quiet(0) }},
	{"the same the day before", func(t *totalTerms) float64 { return 2 * t.quiet(1) }},
	{"the same a week before", func(t *totalTerms) float64 { return t.quiet(7) }},
}, yearFeatures[1:]...)

var weekAndMonthFeatures = append([]feature[totalTerms]{
	{"period before last", func(t *totalTerms) float64 { return t.lag(2) / 2 }},
	{"3 periods before", func(t *totalTerms) float64 { return t.lag(3) / 3 }},
	{"change a year before", (*totalTerms).lastYear},
	{"more working days", func(t *totalTerms) float64 { return t.moreWork(0) }},
	{"more working days before", func(t *totalTerms) float64 { return t.moreWork(1) / 2 }},
	{"more working days a year before", func(t *totalTerms) float64 { return t.moreWork(t.cycle) / 2 }},
	{"longer month", func(t *totalTerms) float64 { return t.longer(0) }},
	{"year's end", func(t *totalTerms) float64 {
		return 2 * (num.Indicator(t.period(0).Has(models.YearEnd)) - num.Indicator(t.period(1).Has(models.YearEnd)))
	}},
}, yearFeatures[1:]...)

// total forecasts the next day, week or month of a load from those before it and
// the days off in each, and feeds its forecasts back for the periods after.
type total struct {
	daily      bool
	features   []feature[totalTerms]
	regression Regression
	row        Row
	terms      totalTerms // scratch
	// lasting is the mean of the last count values, at most a year's.
	lasting float64
	count   int
}

func newTotal(s models.Setting, build func(Shape) Regression) *total {
	m := &total{daily: s.Cycle == 7, terms: totalTerms{cycle: s.Cycle}}
	shape := Shape{Seasons: 1, Pattern: 4, Prior: priorTotal, Axes: []string{"last change", "day off", "season (sine)", "season (cosine)"}}
	if m.features = append(yearFeatures[:1:1], weekAndMonthFeatures...); m.daily {
		m.features, shape.Seasons = append(yearFeatures[:1:1], dailyFeatures...), 7
	}
	shape.Features = names(m.features)
	m.regression, m.row = build(shape), shape.newRow()
	return m
}

// read takes the values up to an origin.
func (m *total) read(past *models.History, origin int) {
	t := &m.terms
	t.past, t.origin, t.lasting, t.scale, t.values = past, origin, m.lasting, past.Scale(), t.values[:0]
	if t.relative = math.Abs(past.Decode(past.Value(origin)+t.scale)/past.Raw(origin) - 1); !(t.relative > 0.005) {
		t.relative = 0.005
	}
	for at := origin - max(28, t.cycle+1); at <= origin; at++ {
		t.values = append(t.values, past.Value(at))
	}
}

// fill builds the row for the period after the values. The forecast is base + scale·target.
func (m *total) fill() (base float64) {
	t := &m.terms
	target := t.period(0)
	t.sin, t.cos = math.Sincos(2 * math.Pi * float64(target.Day) / 365.2425)
	off := 0.0
	if m.daily {
		t.level, off = t.mean(7), num.Indicator(target.DayType() >= 5)
		base, m.row.Season = t.level+(t.value(1)+t.value(7)-t.value(8)-t.level)/2, int(target.Slot)
	} else {
		t.level = t.value(1)
		base, off = t.level+lastYearShare*t.scale*t.lastYear(), num.Clamp(-t.moreWork(0), 4)/4
	}
	for i, f := range m.features {
		m.row.Features[i] = float32(num.Clamp(f.value(t), featureLimit))
	}
	change := num.Clamp(t.lag(1)-t.lag(2), 4) / 4
	m.row.Premise = append(m.row.Premise[:0], change, off, t.sin/2, t.cos/2)
	m.row.Pattern = append(m.row.Pattern[:0], change, 2*off, t.sin, t.cos)
	return base
}

func (m *total) Learn(past *models.History) {
	if !past.Observed(0) {
		return
	}
	year := m.terms.cycle
	if m.daily {
		year = 365
	}
	if past.Observed(-1) && past.Len() > 8 {
		m.read(past, -1)
		base := m.fill()
		m.regression.Learn(&m.row, num.Clamp((past.Value(0)-base)/m.terms.scale, featureLimit))
	}
	m.count = min(m.count+1, year)
	m.lasting += (past.Value(0) - m.lasting) / float64(m.count)
}

func (m *total) Forecast(past *models.History, out []float64) {
	m.read(past, 0)
	t, z := &m.terms, 0.0
	for i := range out {
		if !math.IsNaN(z) {
			z = m.fill() + t.scale*m.regression.Predict(&m.row)
			t.values, t.origin = append(t.values, z), t.origin+1
		}
		out[i] = z
	}
}

func (m *total) Explain(past *models.History) models.Explanation {
	m.read(past, 0)
	m.fill()
	return withTraits(m.regression.Explain(&m.row), totalTraits(past, m.daily)...)
}

func (m *total) State(c *state.Codec) {
	m.regression.State(c)
	state.Values(c, &m.lasting)
	c.Bounded(&m.count, 0, 365)
}
