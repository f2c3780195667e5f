package regress

import (
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
)

// dates are the days that a forecast's calendar features follow from. Their slots are 0.
type dates struct{ target, origin, weekBefore models.Period }

func (d *dates) year() (sin, cos float64) {
	return math.Sincos(2 * math.Pi * float64(d.target.Day) / 365.2425)
}

var seasonFeatures = []feature[dates]{
	{"season (sine)", func(d *dates) float64 { sin, _ := d.year(); return sin }},
	{"season (cosine)", func(d *dates) float64 { _, cos := d.year(); return cos }},
	{"half-year (sine)", func(d *dates) float64 { sin, cos := d.year(); return 2 * sin * cos }},
	{"half-year (cosine)", func(d *dates) float64 { sin, cos := d.year(); return cos*cos - sin*sin }},
}

var dayFeatures = []feature[dates]{
	{"Monday", func(d *dates) float64 { return num.Indicator(d.target.DayType() == 0) }},
	{"Friday", func(d *dates) float64 { return num.Indicator(d.target.DayType() == 4) }},
	{"Saturday", func(d *dates) float64 { return num.Indicator(d.target.DayType() == 5) }},
	{"Sunday or holiday", func(d *dates) float64 { return num.Indicator(d.target.DayType() == 6) }},
	{"holiday on a weekday", func(d *dates) float64 { return weekdayHoliday(d.target) }},
	{"bridge day or year's end", func(d *dates) float64 { return workday(d.target, models.Bridge|models.YearEnd) }},
	{"day after a holiday", func(d *dates) float64 { return workday(d.target, models.AfterHoliday) }},
}

// aheadDayFeatures add what matters only when the origin is on another day.
var aheadDayFeatures = slices.Concat(dayFeatures, []feature[dates]{
	{"Tuesday", func(d *dates) float64 { return num.Indicator(d.target.DayType() == 1) }},
	{"day before a holiday", func(d *dates) float64 { return workday(d.target, models.BeforeHoliday) }},
	{"origin on a holiday", func(d *dates) float64 { return weekdayHoliday(d.origin) }},
	{"origin on a bridge day or year's end", func(d *dates) float64 { return workday(d.origin, models.Bridge|models.YearEnd) }},
	{"holiday a week before", func(d *dates) float64 {
		return num.Indicator(d.weekBefore.Has(models.Holiday) && d.target.Weekday() < 5)
	}},
	{"holiday on a Saturday", func(d *dates) float64 { return num.Indicator(d.target.Has(models.Holiday) && d.target.Weekday() == 5) }},
})

func weekdayHoliday(p models.Period) float64 {
	return num.Indicator(p.Has(models.Holiday) && p.Weekday() < 5)
}

func workday(p models.Period, marks models.Marks) float64 {
	return num.Indicator(p.Has(marks) && p.DayType() < 5)
}

// calendarRow holds the calendar features, which change only with the dates.
type calendarRow struct {
	dates  dates
	values []float32
}

func (c *calendarRow) at(past *models.History, cycle, origin, lead int) []float32 {
	d, table, size := dates{target: past.Period(origin + lead)}, dayFeatures, 1.0
	if lead > 1 {
		d.origin, d.weekBefore = past.Period(origin), past.Period(origin+lead-7*cycle)
		table, size = aheadDayFeatures, 2 // day types move the level by more than a day's usual error
	}
	d.target.Slot, d.origin.Slot, d.weekBefore.Slot = 0, 0, 0
	if d == c.dates && c.values != nil {
		return c.values
	}
	c.dates, c.values = d, c.values[:0]
	for _, f := range seasonFeatures {
		c.values = append(c.values, float32(f.value(&c.dates)))
	}
	for _, f := range table {
		c.values = append(c.values, float32(size*f.value(&c.dates)))
	}
	return c.values
}
