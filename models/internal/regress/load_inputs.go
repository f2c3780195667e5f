package regress

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

var (
	priorNext  = Prior{Shared: 0.03, Seasonal: 0.01, Local: 0.03, Forgetting: 0.9999, LocalForgetting: 0.998, Knee: 2.2}
	priorAhead = Prior{Shared: 0.005, Seasonal: 0.03, Local: 0.03, Forgetting: 0.9999, LocalForgetting: 0.998, Knee: 0.8}
)

const (
	loadInputCount = 40
	// inputLimit bounds inputs and targets, in usual changes.
	inputLimit = 30
	dayChange  = 1.0
	// levelWeight brings a difference of levels to the size of a change.
	levelWeight = 0.2
)

// loadInputs builds the row for one lead time.
type loadInputs struct {
	shape       Shape
	cycle, lead int
	row         Row
	circle      [][2]float64 // sine and cosine of each slot
	// dayScale is the usual size of a change over a day, as of dayChanges of them.
	dayScale   float64
	dayChanges int
	scratch    [loadInputCount]float64
	day        int32
	year       [4]float64 // two yearly harmonics of that day
}

func newLoadInputs(cycle, lead int) *loadInputs {
	in := &loadInputs{cycle: cycle, lead: lead, circle: make([][2]float64, cycle), day: math.MinInt32, shape: Shape{
		Inputs: loadInputCount, Seasons: min(cycle, 96), Prior: priorNext,
		Axes: []string{"time of day (sine)", "time of day (cosine)", "usual change", "day off"},
	}}
	if lead > 1 {
		in.shape.Prior = priorAhead
	}
	for slot := range in.circle {
		in.circle[slot][0], in.circle[slot][1] = math.Sincos(2 * math.Pi * float64(slot) / float64(cycle))
	}
	in.row = in.shape.newRow()
	return in
}

// follow learns the size of the newest change over a day.
func (in *loadInputs) follow(past *models.History) {
	if past.Observed(0) && past.Observed(-in.cycle) {
		in.dayChanges = min(in.dayChanges+1, 56*in.cycle)
		in.dayScale += (math.Abs(past.Value(0)-past.Value(-in.cycle)) - in.dayScale) / float64(in.dayChanges)
	}
}

func (in *loadInputs) State(c *state.Codec) {
	state.Values(c, &in.dayScale)
	c.Ints(&in.dayChanges)
	state.Fixed(c, in.row.Inputs)
	state.Fixed(c, in.row.Premise)
	c.Bounded(&in.row.Season, 0, in.shape.Seasons-1)
}

// fill builds the row at an origin. The forecast is base + scale·target.
func (in *loadInputs) fill(past *models.History, origin int) (base, scale float64) {
	target := past.Period(origin + in.lead)
	if target.Day != in.day {
		in.day = target.Day
		sin, cos := math.Sincos(2 * math.Pi * float64(target.Day) / 365.2425)
		in.year = [4]float64{sin, cos, 2 * sin * cos, cos*cos - sin*sin}
	}
	var change, usual float64
	var x []float64
	scale = past.Scale()
	if in.lead == 1 {
		x, change, usual = in.nextPeriod(past, origin, in.scratch[:1])
	} else {
		scale = dayChange * max(scale, in.dayScale)
		x, change, usual = in.daysAhead(past, origin, in.scratch[:1])
	}
	inverse := 1 / scale
	for i := range x {
		x[i] = clamp(x[i]*inverse, inputLimit)
	}
	x[0] = 1
	in.row.setInputs(in.calendar(past, origin, x)...)

	in.row.Season = int(target.Slot) * in.shape.Seasons / in.cycle
	p := in.row.Premise
	p[0], p[1] = in.circle[target.Slot][0], in.circle[target.Slot][1]
	p[2], p[3] = clamp(usual*inverse, 4)/2, indicator(target.DayType() >= 5)
	return past.Value(origin) + change, scale
}

// calendar appends the season and the type of day.
func (in *loadInputs) calendar(past *models.History, origin int, x []float64) []float64 {
	at := origin + in.lead
	t := past.Period(at)
	workday := t.Weekday() < 5
	x = append(x, in.year[:]...)
	flags := len(x)
	x = append(x,
		indicator(t.DayType() == 0), indicator(t.DayType() == 4), indicator(t.DayType() == 5), indicator(t.DayType() == 6),
		indicator(t.Has(models.Holiday) && workday),
		indicator(t.Has(models.Bridge|models.YearEnd) && t.DayType() < 5),
		indicator(t.Has(models.AfterHoliday) && t.DayType() < 5),
	)
	if in.lead > 1 {
		o, w := past.Period(origin), past.Period(at-7*in.cycle)
		x = append(x,
			indicator(t.DayType() == 1),
			indicator(t.Has(models.BeforeHoliday) && t.DayType() < 5),
			indicator(o.Has(models.Holiday) && o.Weekday() < 5),
			indicator(o.Has(models.Bridge|models.YearEnd) && o.DayType() < 5),
			indicator(w.Has(models.Holiday) && workday),
			indicator(t.Has(models.Holiday) && t.Weekday() == 5),
		)
		// Day types move the level by more than a day's usual error.
		for i := flags; i < len(x); i++ {
			x[i] *= 2
		}
	}
	return x
}
