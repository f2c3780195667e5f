package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

const (
	// weatherUnit is how many steps of 16 bits make 1, and weatherSpread how many
	// of those 1s make a standard deviation.
	weatherUnit, weatherSpread = 2048, 1.25
	weatherLimit               = 5
	// An observation corrects a forecast of the same thing by observedShare of the difference.
	// What is usual at each hour lasts; the rest fades over observedHours.
	observedShare, observedRate, observedHours = 0.6, 0.1, 24
	// sameThing is how far apart the two may be on average, in standard deviations.
	sameThing = 0.6
)

// smoothingHours are the spans over which an input is smoothed, as buildings take time to warm.
var smoothingHours = [...]float64{1.3, 4, 12, 30}

// reading is an input in one period, standardised: as it is, and smoothed over each span.
type reading struct{ now, hour, hours, halfDay, day float32 }

// weather is one input of a load.
type weather struct {
	track
	rates    [len(smoothingHours)]float64
	smoothed [len(smoothingHours)]float64
	held     [][5]int16 // a ring of past readings

	// apart is the mean distance from each of the series' inputs that is known ahead, if this
	// one is not. observes is the one that it is an observation of, or -1.
	apart    []float64
	observes int
	// bias is the correction for each hour of the day, and surplus the rest of the latest one.
	bias    [24]float64
	surplus float64

	coming []reading // scratch, by lead
}

func newWeather(s models.Setting, knownAhead []bool, j, held int) weather {
	w := weather{held: make([][5]int16, held), coming: make([]reading, s.Horizon), observes: -1}
	lag := 0
	if !knownAhead[j] {
		lag, w.apart = s.Reach(), make([]float64, len(knownAhead))
	}
	w.track = newTrack(0, s.Horizon, lag, s.Cycle, 1000*s.Cycle)
	for i, hours := range smoothingHours {
		w.rates[i] = 1 - math.Exp(-24/float64(s.Cycle)/hours)
	}
	return w
}

// matchObservations finds the past inputs that observe what another forecasts, and
// returns each input's newest value, with forecasts corrected by their observations.
func matchObservations(all []weather, o *Origin, values []float64) []float64 {
	values = values[:0]
	for _, input := range o.Inputs {
		values = append(values, input[0])
	}
	for j := range all {
		all[j].surplus = 0
	}
	for j := range all {
		w, nearest := &all[j], sameThing
		if w.lag == 0 || math.IsNaN(values[j]) {
			continue
		}
		w.observes = -1
		for k := range all {
			if distance := math.Abs(values[j] - o.Inputs[k][0]); all[k].lag == 0 && !math.IsNaN(distance) {
				w.apart[k] += (distance - w.apart[k]) / float64(1+min(w.count, all[k].count, 60*w.day))
			}
			if apart := w.apart[k] * all[k].inverse; all[k].lag == 0 && all[k].inverse > 0 && min(w.count, all[k].count) > 7*w.day && apart < nearest {
				w.observes, nearest = k, apart
			}
		}
		if k := w.observes; k >= 0 && !math.IsNaN(values[k]) {
			miss, bias := observedShare*(values[j]-values[k]), &all[k].bias[int(o.Past.Period(0).Slot)*24/w.day]
			*bias += observedRate * 24 / float64(w.day) * (miss - *bias)
			all[k].surplus = miss - *bias
			values[k] += miss
		}
	}
	return values
}

func (w *weather) learn(past *models.History, v float64) {
	if w.count == 0 && !math.IsNaN(v) {
		w.smoothed = [...]float64{v, v, v, v}
	}
	w.track.learn(past.Elapsed(), v)
	r := w.smooth(&w.smoothed, w.value(0))
	steps := func(z float32) int16 { return int16(z * weatherUnit) }
	for back := range min(past.Elapsed(), len(w.held)) {
		w.held[num.RingPlace(past.Index()-int64(back), len(w.held))] = [5]int16{steps(r.now), steps(r.hour), steps(r.hours), steps(r.halfDay), steps(r.day)}
	}
}

func (w *weather) smooth(s *[len(smoothingHours)]float64, v float64) reading {
	for i, rate := range w.rates {
		s[i] += rate * (v - s[i])
	}
	return reading{w.scaled(v), w.scaled(s[0]), w.scaled(s[1]), w.scaled(s[2]), w.scaled(s[3])}
}

func (w *weather) scaled(v float64) float32 {
	return num.Clamp(weatherSpread*w.standardise(v), weatherLimit)
}

// look works out the readings of the horizon.
func (w *weather) look(past *models.History, values []float64) {
	s, surplus, fading := w.smoothed, w.surplus, math.Exp(-24/float64(w.day)/observedHours)
	for lead := 1; lead <= len(w.coming); lead++ {
		if surplus *= fading; w.lag == 0 && !math.IsNaN(values[lead]) {
			*w.slot(lead) = float32(values[lead] + surplus + w.bias[int(past.Period(lead).Slot)*24/w.day])
		} else {
			*w.slot(lead) = w.guess(lead)
		}
		w.coming[lead-1] = w.smooth(&s, w.value(lead))
	}
}

// reading returns the one at an offset. An observation has none of its own.
func (w *weather) reading(past *models.History, at int) reading {
	switch {
	case w.observes >= 0:
		return reading{}
	case at > 0:
		return w.coming[at-1]
	}
	r := &w.held[num.RingPlace(past.Index()+int64(at), len(w.held))]
	z := func(i int) float32 { return float32(r[i]) / weatherUnit }
	return reading{z(0), z(1), z(2), z(3), z(4)}
}

func (w *weather) State(c *models.Codec) {
	w.track.State(c)
	models.Fixed(c, w.smoothed[:])
	state.Records(c, w.held)
	models.Fixed(c, w.apart)
	c.Bounded(&w.observes, -1, len(w.apart)-1)
	models.Fixed(c, w.bias[:])
	models.Values(c, &w.surplus)
}
