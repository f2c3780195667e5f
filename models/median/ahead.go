package median

import (
	"slices"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const aheadInputs = 16

// ahead forecasts from two periods on, as a departure from the profile's median.
// It learns at a few leads, and interpolates between them.
type ahead struct {
	cycle   int
	leads   []int
	filters rls.Bank
	noise   []rls.Noise
	origins []departures // a ring
}

// departures are running means of how far the values have been from the
// profile, in usual changes: over a sixth of a cycle, and over a whole one.
type departures struct{ hours, day float32 }

func newAhead(s models.Setting) ahead {
	a := ahead{cycle: s.Cycle, origins: make([]departures, s.Horizon+1)}
	a.leads = leads.Sparse(s.Horizon)[1:]
	a.noise = slices.Repeat([]rls.Noise{{Knee: knee}}, len(a.leads))
	a.filters = rls.NewPackedBank(len(a.leads), aheadInputs, sharedPrior)
	return a
}

func (a *ahead) departuresAt(past *models.History, at int) *departures {
	return &a.origins[num.RingPlace(past.Index()+int64(at), len(a.origins))]
}

func (a *ahead) follow(past *models.History, p *profile) {
	d := *a.departuresAt(past, -1)
	if past.Observed(0) {
		z := float32(num.Clamp((past.Value(0)-p.at(past, 0).middle)/past.Scale(), 2))
		d.hours += (z - d.hours) * min(1, 6/float32(a.cycle))
		d.day += (z - d.day) / float32(a.cycle)
	}
	*a.departuresAt(past, 0) = d
}

// origin is the part of a row that is the same for every lead.
type origin struct {
	at           int
	value, scale float64
	inputs       [aheadInputs]float32
}

func (a *ahead) originAt(past *models.History, p *profile, at int) origin {
	y, scale, usual, d := past.Value(at), past.Scale(), p.at(past, at), a.departuresAt(past, at)
	return origin{
		at: at, value: y, scale: scale,
		inputs: [aheadInputs]float32{1, d.hours, d.day, bounded((y - usual.middle) / scale), bounded((usual.recent - usual.middle) / scale), *p.weekday(past.Period(at))},
	}
}

// aim completes the row for one lead, and returns the value that it departs from.
func (a *ahead) aim(past *models.History, p *profile, o *origin, lead int) (base float64) {
	const originInputs = 6
	target, days := o.at+lead, (lead+a.cycle-1)/a.cycle
	period, usual, gap := past.Period(target), p.at(past, target), p.otherType(past, target)
	day, week := min(o.at, past.CyclesBefore(target, days)), min(o.at, past.CyclesBefore(target, max(7, days)))
	// alike is an earlier value beside the median, if its day was of the target's type.
	alike := func(at int) float64 {
		if p.dayType(past.Period(at)) != p.dayType(period) {
			return usual.recent - usual.middle
		}
		return past.Value(at) - usual.middle
	}
	inverse, dayType := 1/o.scale, period.DayType()
	for i, x := range [aheadInputs - originInputs]float64{
		usual.recent - usual.middle, usual.lower - usual.middle, usual.upper - usual.middle,
		alike(day), alike(week), min(alike(day), alike(day-a.cycle)), alike(week) + o.value - past.Value(week-lead),
		gap * num.Indicator(period.Has(models.Bridge|models.YearEnd) && dayType < 5),
		o.scale * float64(*p.weekday(period)), gap * num.Indicator(dayType < 5) * float64(o.inputs[2]) / 2,
	} {
		o.inputs[originInputs+i] = bounded(x * inverse)
	}
	return usual.middle
}

// learn comes before the profile takes the newest value, or the row would hold its target.
func (a *ahead) learn(past *models.History, p *profile) {
	for i, lead := range a.leads {
		if past.Observed(-lead) {
			o := a.originAt(past, p, -lead)
			base := a.aim(past, p, &o, lead)
			err := num.Clamp((past.Value(0)-base)/o.scale, inputLimit) - a.filters.At(i).Predict(o.inputs[:])
			a.filters.At(i).Learn(o.inputs[:], err, a.noise[i].Variance(err), forgetting)
		}
	}
}

func (a *ahead) forecast(past *models.History, p *profile, out []float64) {
	if len(out) < 2 {
		return
	}
	o := a.originAt(past, p, 0)
	for lead := 2; lead <= len(out); lead++ {
		base := a.aim(past, p, &o, lead)
		lower, upper, share := leads.Between(a.leads, lead)
		near, far := a.filters.At(lower).Predict(o.inputs[:]), a.filters.At(upper).Predict(o.inputs[:])
		out[lead-1] = base + o.scale*(near+share*(far-near))
	}
}

func (a *ahead) State(c *state.Codec) {
	for i := range a.leads {
		a.filters.At(i).State(c)
		a.noise[i].State(c)
	}
	state.Records(c, a.origins)
}
