package median

import (
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	// The filter of a regime and that of an hour see only the first inputs.
	nextInputs, regimeInputs, hourInputs = 24, 16, 8
	regimePrior                          = 0.005
	// The cycle is cut into hourGroups, each of which sees fewer points, and keeps fewer.
	hourGroups, hourForgetting = 12, 0.999
	// overshoot is how far, in usual changes, a forecast may lie above all that speaks for it.
	overshoot = 0.3
	// jump is the change, in usual changes, that counts as a rise or a fall.
	jump = 0.7
)

// next forecasts the change to the next period: a shared regression, one for
// the time of day, and one for each way that the last two changes can go (fall, stay, rise). A kettle's
// rise is gone in the next period, and an oven's is not.
type next struct {
	shared         rls.Filter
	regimes, hours rls.Bank
	noise          rls.Noise

	// The row that value was forecast from, as the newest value + scale·target.
	inputs       [nextInputs]float32
	regime, hour int
	scale, value float64
	origin       int64
}

func newNext() next {
	return next{shared: rls.New(nextInputs, sharedPrior), regimes: rls.NewPackedBank(9, regimeInputs, regimePrior), hours: rls.NewPackedBank(hourGroups, hourInputs, sharedPrior), noise: rls.Noise{Knee: knee}}
}

func (n *next) learn(past *models.History) {
	if !past.Observed(-1) || n.scale == 0 || n.origin != past.Index()-1 {
		return
	}
	own, few := n.regimes.At(n.regime), n.inputs[:regimeInputs]
	left := num.Clamp((past.Value(0)-past.Value(-1))/n.scale, inputLimit) - n.shared.Predict(n.inputs[:])
	hour := n.hours.At(n.hour)
	err := left - own.Predict(few) - hour.Predict(n.inputs[:hourInputs])
	noise := n.noise.Variance(err)
	hour.Learn(n.inputs[:hourInputs], err, noise, hourForgetting)
	own.Learn(few, err, noise, forgetting)
	n.shared.Learn(n.inputs[:], left, noise, forgetting)
}

// forecast takes how far the last hours have been from the profile, in usual changes.
func (n *next) forecast(past *models.History, p *profile, departure float32) {
	y, scale := past.Value(0), past.Scale()
	y1, y2, y3 := past.Value(-1)-y, past.Value(-2)-y, past.Value(-3)-y
	then, now := p.at(past, 1), p.at(past, 0)
	day, week := min(0, past.CyclesBefore(1, 1)), min(0, past.CyclesBefore(1, 7))
	level, change := analogues(past, p, scale)
	inverse := 1 / scale
	for i, x := range [nextInputs]float64{
		scale, level * scale, change * scale, y1, then.middle - y, then.recent - y, then.rise, -y1 - now.rise,
		y2, min(0, y1), middleOf(0, y1, y2), num.Clamp(y1, scale), num.Clamp(then.middle-y, scale), max(0, then.lower-y), min(0, then.upper-y), then.recent - now.recent,
		min(0, y1, y2, y3, past.Value(-4)-y, past.Value(-5)-y), float64(departure) * scale, then.middle - now.middle, then.rise * num.Clamp((y-now.middle)*inverse, 4) / 4,
		past.Value(day) - y, past.Value(day) - past.Value(day-1), past.Value(week) - y, past.Value(week) - past.Value(week-1),
	} {
		n.inputs[i] = bounded(x * inverse)
	}
	n.regime = 3*direction(-y1*inverse) + direction((y1-y2)*inverse)
	n.hour = int(past.Period(1).Slot) * hourGroups / len(p.slots)
	n.scale, n.origin = scale, past.Index()
	n.value = y + scale*(n.shared.Predict(n.inputs[:])+n.regimes.At(n.regime).Predict(n.inputs[:regimeInputs])+n.hours.At(n.hour).Predict(n.inputs[:hourInputs]))
	// On logarithms, a rise that is carried on too far is a huge error.
	n.value = min(n.value, max(y+max(0, then.rise), then.upper, y+scale*max(level, change))+scale*overshoot)
}

// direction is 0 for a fall, 2 for a rise, and otherwise 1.
func direction(change float64) int {
	switch {
	case change < -jump:
		return 0
	case change > jump:
		return 2
	}
	return 1
}

func (n *next) State(c *state.Codec) {
	n.shared.State(c)
	n.regimes.State(c)
	n.hours.State(c)
	n.noise.State(c)
	state.Fixed(c, n.inputs[:])
	c.Bounded(&n.hour, 0, hourGroups-1)
	c.Bounded(&n.regime, 0, n.regimes.Len()-1)
	state.Values(c, &n.scale, &n.value)
	state.Values(c, &n.origin)
}
