package regress

import (
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

var (
	priorNext  = Prior{Shared: 0.03, Seasonal: 0.01, Local: 0.03, Forgetting: 0.9999, LocalForgetting: 0.998, Knee: 2.2, LeastStrength: 0.4}
	priorAhead = Prior{Shared: 0.005, Seasonal: 0.03, Local: 0.03, Forgetting: 0.9999, LocalForgetting: 0.998, Knee: 0.8, LeastStrength: 0.3}

	nextNames  = slices.Concat([]string{"constant"}, names(nextFeatures), names(seasonFeatures), names(dayFeatures))
	aheadNames = slices.Concat([]string{"constant"}, names(aheadFeatures), names(seasonFeatures), names(aheadDayFeatures))
	loadAxes   = []string{"time of day (sine)", "time of day (cosine)", "usual change", "day off"}
)

// featureLimit bounds features and targets, in usual changes.
const featureLimit = 30

// loadRows builds the row for one lead time.
type loadRows struct {
	shape             Shape
	cycle, lead, days int // days is the lead in whole ones
	row               Row
	circle            [][2]float64 // sine and cosine of each slot
	// dayScale is the usual size of a change over a day, as of dayChanges of them.
	dayScale   float64
	dayChanges int

	next               nextTerms // scratch
	ahead              aheadTerms
	learning, forecast calendarRow
}

func newLoadRows(cycle, lead int) *loadRows {
	r := &loadRows{cycle: cycle, lead: lead, days: lead / cycle, circle: make([][2]float64, cycle), shape: Shape{
		Features: nextNames, Seasons: min(cycle, 96), Prior: priorNext, Axes: loadAxes,
	}}
	if lead > 1 {
		r.shape.Features, r.shape.Prior, r.shape.Distinct = aheadNames, priorAhead, 24
	}
	for slot := range r.circle {
		r.circle[slot][0], r.circle[slot][1] = math.Sincos(2 * math.Pi * float64(slot) / float64(cycle))
	}
	r.row = r.shape.newRow()
	return r
}

// follow learns the size of the newest change over a day.
func (r *loadRows) follow(past *models.History) {
	if past.Observed(0) && past.Observed(-r.cycle) {
		r.dayChanges = min(r.dayChanges+1, 56*r.cycle)
		r.dayScale += (math.Abs(past.Value(0)-past.Value(-r.cycle)) - r.dayScale) / float64(r.dayChanges)
	}
}

func (r *loadRows) State(c *state.Codec) {
	state.Values(c, &r.dayScale)
	c.Ints(&r.dayChanges)
	state.Fixed(c, r.row.Features)
	state.Fixed(c, r.row.Premise)
	c.Bounded(&r.row.Season, 0, r.shape.Seasons-1)
}

// fill builds the row at an origin. The forecast is base + scale·target.
func (r *loadRows) fill(past *models.History, origin int) (base, scale float64) {
	var recalled recall
	x := r.row.Features
	x[0], scale = 1, past.Scale()
	if r.lead == 1 {
		r.next.read(past, r.cycle, origin)
		recalled, x = r.next.recall, fillScaled(x[1:], nextFeatures, &r.next, scale)
	} else {
		scale = max(scale, r.dayScale)
		r.ahead.read(past, r.cycle, origin, r.lead)
		recalled, x = r.ahead.recall, fillScaled(x[1:], aheadFeatures, &r.ahead, scale)
	}
	calendar := &r.forecast
	if origin < 0 {
		calendar = &r.learning
	}
	copy(x, calendar.at(past, r.cycle, origin, r.lead))

	target := past.Period(origin + r.lead)
	r.row.Season = int(target.Slot) * r.shape.Seasons / r.cycle
	p := r.row.Premise
	p[0], p[1] = r.circle[target.Slot][0], r.circle[target.Slot][1]
	p[2], p[3] = num.Clamp(recalled.usualNext*(1/scale), 4)/2, num.Indicator(target.DayType() >= 5)
	return past.Value(origin) + recalled.next, scale
}

// fillScaled writes a table's features in units of scale, and returns the rest of x.
func fillScaled[T any](x []float32, table []feature[T], terms *T, scale float64) []float32 {
	inverse := 1 / scale
	for i := range table {
		x[i] = float32(num.Clamp(table[i].value(terms)*inverse, featureLimit))
	}
	return x[len(table):]
}
