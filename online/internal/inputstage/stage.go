// Package inputstage improves on the curve that a series makes from its own past.
// It runs the models that know the inputs, blends their curves with that one, and
// puts intervals of its own around the result. The series' own experts never see
// an input, so their curve and intervals are always there to fall back on.
package inputstage

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/withinputs"
	"github.com/immucast/immucast/online/internal/panel"
)

// An input's worth is the mean size of its effect, over worthSamples taken every
// worthEvery periods, which is prime so that they fall at all times of day.
const worthEvery, worthSamples = 13, 200

// clearlyBetter is the share of the own curve's usual error under which that curve leaves the blend.
const clearlyBetter = 0.98

// Stage is the second stage of one series.
type Stage struct {
	model  withinputs.Model
	blend  *panel.Panel
	origin withinputs.Origin
	// curves are the series' own, and then the model's.
	curves [][]float64
	// lasting says that a missing value also spoils the leads after it.
	lasting bool
	// corrects says that the model starts from the series' own curve.
	corrects bool

	worth   []float64
	samples int
	// untried is how many more forecasts the model must make before they are used.
	untried int
	effect  []float64 // scratch, once there are several inputs to weigh
}

// New returns a stage that reads the inputs' values from the given slices, as in [withinputs.Origin].
func New(model withinputs.Model, inputs [][]float64, s models.Setting, tuning panel.Tuning) *Stage {
	g := &Stage{
		model: model, curves: make([][]float64, 1+len(model.Experts())), lasting: s.Kind != models.Load, corrects: s.Kind == models.Load && !s.Lean,
		worth: make([]float64, len(inputs)), untried: s.Horizon + 12,
	}
	if len(inputs) > 1 {
		g.effect = make([]float64, s.Horizon)
	}
	if s.Kind == models.Load {
		g.untried = s.Horizon + 3*s.Cycle
	}
	for k := range g.curves {
		g.curves[k] = make([]float64, s.Horizon)
	}
	g.origin = withinputs.Origin{Inputs: inputs, Own: make([]float64, s.Horizon), Missing: make([]float64, 1+s.Horizon)}
	g.blend = panel.Over(g.curves, s, tuning)
	return g
}

// Forecast follows each of the series' own curves. The model learns if the history has moved on.
func (g *Stage) Forecast(past *models.History, own []panel.Prediction, limits panel.Limits, movedOn bool) {
	o := &g.origin
	o.Past = past
	for i, p := range own {
		o.Own[i] = p.Value
	}
	g.weighMissing()
	if movedOn {
		g.model.Learn(o)
	}
	g.model.Forecast(o, g.curves[1:])
	g.offerOwn(own, limits)
	if movedOn {
		g.blend.Advance(past, limits)
		g.takeStock()
	} else {
		g.blend.Revise(past, limits)
	}
	g.blend.Exempt(past, func(lead int) bool { return o.Missing[lead] > withinputs.MostMissing })
}

// offerOwn puts the series' own curve in the blend. A model that corrects that curve has
// weighed it already, so where the model is sound and clearly better a second weight is only noise.
func (g *Stage) offerOwn(own []panel.Prediction, limits panel.Limits) {
	for i, p := range own {
		sound := limits.AstrayBelow <= g.curves[1][i] && g.curves[1][i] <= limits.AstrayAbove
		if g.curves[0][i] = p.Value; g.corrects && g.untried == 0 && sound && g.blend.Curve()[i].Usual < clearlyBetter*p.Usual {
			g.curves[0][i] = math.NaN()
		}
	}
}

// weighMissing works out how much of the inputs' worth is missing at each lead.
// Until any has shown its worth, those that have a value are taken to be enough.
func (g *Stage) weighMissing() {
	o := &g.origin
	for lead := range o.Missing {
		missing, total, present := 0.0, 0.0, len(o.Inputs) == 0
		for j, values := range o.Inputs {
			if total += g.worth[j]; math.IsNaN(values[min(lead, len(values)-1)]) {
				missing += g.worth[j]
			} else {
				present = true
			}
		}
		switch {
		case !present:
			o.Missing[lead] = 1
		case total == 0:
			o.Missing[lead] = 0
		default:
			o.Missing[lead] = missing / total
		}
		if g.lasting && lead > 1 {
			o.Missing[lead] = max(o.Missing[lead], o.Missing[lead-1])
		}
	}
}

// takeStock counts the model's forecasts, and now and then samples each input's worth.
func (g *Stage) takeStock() {
	o := &g.origin
	if math.IsNaN(g.curves[1][0]) {
		return
	}
	if o.Past.Observed(0) && o.Missing[1] <= withinputs.MostMissing {
		g.untried = max(0, g.untried-1)
	}
	if len(g.worth) < 2 || o.Past.Index()%worthEvery != 0 && g.samples >= worthEvery {
		return
	}
	g.samples = min(g.samples+1, worthSamples)
	for j := range g.worth {
		g.model.Effect(o, j, g.effect)
		g.worth[j] += (math.Abs(g.effect[len(g.effect)-1]) - g.worth[j]) / float64(g.samples)
	}
}

// fallback is the share of a lead's forecast that falls back on the series' own.
func (g *Stage) fallback(lead int) float64 {
	if g.untried > 0 {
		return 1
	}
	return g.origin.Missing[lead]
}

// Predict returns the current forecast at a lead, given the series' own. Where it has
// to fall back on that in part, it is made in mixed, and its bounds only ever widen.
func (g *Stage) Predict(lead int, own, mixed *panel.Prediction) *panel.Prediction {
	p, share := &g.blend.Curve()[lead-1], g.fallback(lead)
	switch {
	case share == 1 || math.IsNaN(p.Usual):
		return own
	case share == 0:
		return p
	}
	*mixed, p = *p, mixed
	p.Value += share * (own.Value - p.Value)
	p.Usual += share * max(0, own.Usual-p.Usual)
	for i, bound := range own.Bounds {
		if math.Abs(bound) > math.Abs(p.Bounds[i]) {
			p.Bounds[i] += math.Sqrt(share) * (bound - p.Bounds[i])
		}
	}
	return p
}

// State lists all that was learned, for saving and restoring.
func (g *Stage) State(c *state.Codec) {
	g.model.State(c)
	g.blend.State(c)
	state.Fixed(c, g.origin.Own)
	state.Fixed(c, g.origin.Missing)
	state.Fixed(c, g.worth)
	c.Ints(&g.samples, &g.untried)
}
