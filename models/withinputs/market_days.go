package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	// scaleDays is the memory of the prices' centre and spread, and unitSpreads how
	// many spreads from the centre asinh begins to flatten.
	scaleDays, unitSpreads = 30, 1.5
	// carried is the share of yesterday's price that is taken to last, before anything is learned.
	carried = 0.7
	// sharedNoise makes the shared regression learn slowly, as a day's errors are much alike.
	sharedNoise = 8
)

// marketDays forecasts a day's prices from the days before it and the inputs, with
// one regression for all hours and one for each. It works on asinh((price - centre)/unit),
// which takes negative prices, and spikes without their steering the fit.
type marketDays struct {
	cycle  int
	inputs []track
	shared rls.Drifting
	hours  rls.DriftingBank
	errors [24]errorSize

	count          int
	mean, spread   float64 // running, and robust
	centre, unit   float64 // those, as of the start of the day
	hourlyFeatures int

	circle [][2]float32
	season season
	// path holds nine days of transformed prices, and then the forecasts. It is worked
	// out from the history as it was at pathOf.
	path    []float64
	pathOf  pathKey
	summary daySummary
	x       []float32
}

type pathKey struct {
	index        int64
	edits        int
	centre, unit float64
}

func newMarketDays(s models.Setting, knownAhead []bool) marketDays {
	d := marketDays{cycle: s.Cycle, circle: timesOfDay(s.Cycle), path: make([]float64, 9*s.Cycle+1+s.Horizon), unit: 1}
	hours, n := 24/float64(s.Cycle), len(knownAhead)
	var shared, hourly rls.Walk
	add := func(w *rls.Walk, n int, prior, drift float64) { w.Add(n, prior*hours, drift*hours*hours) }
	add(&shared, 1, 10, 1e-4)
	add(&shared, priceFeatures+n*inputFeatures, 0.3, 1e-6)
	add(&shared, dayParts, 0.03, 3e-6)
	add(&shared, priceCurves+n*inputCurves, 0.03, 1e-6)
	add(&hourly, 1, 10, 1e-3)
	add(&hourly, priceFeatures, 0.1, 1e-4)
	add(&hourly, n*inputFeatures, 0.05, 3e-5)
	add(&hourly, dayParts, 0.03, 3e-5)
	d.shared, d.hours, d.hourlyFeatures = shared.NewFilter(), hourly.NewBank(24), hourly.Len()
	for _, ahead := range knownAhead {
		lag := 0
		if !ahead {
			lag = s.Reach()
		}
		d.inputs = append(d.inputs, newTrack(9*s.Cycle, s.Horizon+s.Cycle+s.Cycle/8, lag, s.Cycle, 365*s.Cycle))
	}
	d.summary.inputs = make([]float32, n)
	return d
}

func (d *marketDays) ready() bool { return d.count >= 2*d.cycle }

// price is the transformed price, or its forecast, at an offset.
func (d *marketDays) price(at int) float64 { return d.path[9*d.cycle+at] }

func (d *marketDays) decode(z float64) float64 { return d.centre + d.unit*math.Sinh(z) }

// follow takes the newest price and inputs.
func (d *marketDays) follow(o *Origin) {
	past := o.Past
	for j := range d.inputs {
		d.inputs[j].learn(past.Elapsed(), o.Inputs[j][0])
	}
	if v := past.Value(0); past.Observed(0) {
		if d.count++; d.count == 1 {
			d.mean = v
		}
		rate, off := 1/float64(min(d.count+3, scaleDays*d.cycle)), v-d.mean
		if d.ready() {
			off = num.Clamp(off, 2*max(d.spread, past.Scale()))
		}
		d.mean += rate * off
		d.spread += rate * (math.Abs(off)/0.8 - d.spread)
	}
	if past.Period(0).Slot == 0 || d.count <= 2*d.cycle {
		d.centre, d.unit = d.mean, unitSpreads*max(d.spread, past.Scale())
	}
	d.look(o)
}

// look brings the inputs and the path up to date.
func (d *marketDays) look(o *Origin) {
	past := o.Past
	for j := range d.inputs {
		d.inputs[j].look(o.Inputs[j])
	}
	d.summary.known = false
	now, first := pathKey{past.Index(), past.Edits(), d.centre, d.unit}, -9*d.cycle
	if d.pathOf == now {
		return
	}
	if d.pathOf.index++; d.pathOf == now && past.Len() > 9*d.cycle {
		copy(d.path, d.path[1:9*d.cycle+1])
		first = 0
	}
	for at := first; at <= 0; at++ {
		d.path[9*d.cycle+at] = math.Asinh((past.Value(at) - d.centre) / d.unit)
	}
	d.pathOf = now
}

func (d *marketDays) hour(past *models.History, at int) int {
	return int(past.Period(at).Slot) * 24 / d.cycle
}

func (d *marketDays) predict(past *models.History, at int) float64 {
	x := d.features(past, at)
	return carried*float64(x[1]) + d.shared.Predict(x) + d.hours.At(d.hour(past, at)).Predict(x[:d.hourlyFeatures])
}

// extend forecasts the period after those on the path, and adds it.
func (d *marketDays) extend(past *models.History, lead int) float64 {
	d.path[9*d.cycle+lead] = num.Clamp(d.predict(past, lead), 6)
	return d.price(lead)
}

// learn takes the error of predict for the newest period, which was its last call.
func (d *marketDays) learn(past *models.History, err float64) {
	hour := d.hour(past, 0)
	noise := d.errors[hour].noise(err, 1)
	left := d.shared.Learn(d.x, err, sharedNoise*noise)
	d.hours.At(hour).Learn(d.x[:d.hourlyFeatures], err*left, noise)
}

func (d *marketDays) State(c *models.Codec) {
	for j := range d.inputs {
		d.inputs[j].State(c)
	}
	d.shared.State(c)
	d.hours.State(c)
	for i := range d.errors {
		d.errors[i].State(c)
	}
	c.Ints(&d.count)
	models.Values(c, &d.mean, &d.spread, &d.centre, &d.unit)
	if c.Restoring() {
		d.pathOf = pathKey{}
	}
}
