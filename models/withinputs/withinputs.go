// Package withinputs holds the models that improve on a series' own forecast
// with its inputs, such as the weather. Package online runs them.
//
// Nothing here knows what an input measures. Each is standardised on its own
// past, and the shape of its effect is learned.
package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
)

// Origin is all that a forecast starts from.
type Origin struct {
	Past *models.History
	// Inputs has each input's value in the newest period and, if it is known
	// ahead, in each period of the horizon. NaN stands for none.
	Inputs [][]float64
	// Missing is the share of the inputs' worth that is missing in the newest
	// period and at each lead, from 0 to 1.
	Missing []float64
	// Own is the forecast from the series' own past, on the scale of Past.Value.
	Own []float64
}

// MostMissing is the largest Origin.Missing at which anything is learned.
const MostMissing = 0.2

// teaches reports whether the newest period, and the inputs at a lead, can be learned from.
func (o *Origin) teaches(lead int) bool { return o.Past.Observed(0) && o.Missing[lead] <= MostMissing }

// Model learns how a series depends on its inputs. It is several experts in
// one, as they share most of their work. Effects are on the scale of Past.Value.
type Model interface {
	// Experts names the curves that Forecast writes.
	Experts() []string
	// Learn is called once each time the history has moved on, and Forecast after it.
	Learn(o *Origin)
	// Forecast writes a curve for each expert; NaN abstains. It is called again
	// when the inputs or the newest value change, and the last call is learned from.
	Forecast(o *Origin, curves [][]float64)
	// Effect writes how much an input adds at each lead, beside its usual value.
	Effect(o *Origin, input int, out []float64)
	// Response returns the learned effect of a range of an input's values.
	Response(o *Origin, input int) (values, effects []float64)
	State(c *models.Codec)
}

// New returns the model for a kind of series, whose inputs are known ahead or not.
func New(s models.Setting, knownAhead []bool) Model {
	switch {
	case s.Kind == models.Load && s.Lean:
		return newLean(s, knownAhead)
	case s.Kind == models.Load:
		return newLoad(s, knownAhead)
	}
	return newStepwise(s, knownAhead)
}

// NewMarket returns the model for prices at steps of an hour or less, whose
// setting is that of a load. It needs no inputs.
func NewMarket(s models.Setting, knownAhead []bool) Model { return newMarket(s, knownAhead) }

// errorSize follows the usual size of a model's errors.
type errorSize struct {
	size  float64
	count int
}

// noise takes an error, and returns the variance to learn it with: 1 up to knee
// usual errors, and in proportion beyond (Huber's weights).
func (e *errorSize) noise(err, knee float64) float64 {
	size := math.Abs(err)
	if e.count = min(e.count+1, 1000); e.count > 24 && e.size > 0 {
		e.size += (min(size, 6*e.size) - e.size) / float64(e.count)
	} else {
		e.size += (size - e.size) / float64(min(e.count, 24))
	}
	if e.size == 0 {
		return 1
	}
	return max(1, min(size/(e.size*knee), 1e6))
}

func (e *errorSize) State(c *models.Codec) {
	models.Values(c, &e.size)
	c.Ints(&e.count)
}

// above is the hinge max(0, x).
func above(x float32) float32 { return (x + math.Float32frombits(math.Float32bits(x)&^(1<<31))) / 2 }

func indicator(condition bool) float32 { return float32(num.Indicator(condition)) }

func abstain(curves [][]float64) {
	for _, curve := range curves {
		for i := range curve {
			curve[i] = math.NaN()
		}
	}
}

// season is the sine and cosine of a day's place in the year.
type season struct {
	day      int32
	sin, cos float32
}

func (s *season) of(day int32) (sin, cos float32) {
	if s.day != day || s.sin == 0 && s.cos == 0 {
		sin, cos := math.Sincos(2 * math.Pi * float64(day) / 365.2425)
		*s = season{day, float32(sin), float32(cos)}
	}
	return s.sin, s.cos
}

// timesOfDay returns the sine and cosine of each period of a day.
func timesOfDay(cycle int) [][2]float32 {
	circle := make([][2]float32, cycle)
	for slot := range circle {
		sin, cos := math.Sincos(2 * math.Pi * float64(slot) / float64(cycle))
		circle[slot] = [2]float32{float32(sin), float32(cos)}
	}
	return circle
}
