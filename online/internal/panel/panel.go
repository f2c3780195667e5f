// Package panel runs a series' experts: it lets each learn and forecast,
// blends their curves, and puts intervals around the result.
package panel

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/online/internal/interval"
)

// Tuning holds what differs between kinds of series.
type Tuning struct {
	// Discount fades the experts' record each round.
	Discount float64
	// Seasons is how many parts of the cycle have an error size of their own.
	Seasons int
	Rates   interval.Rates
	// Turbulence is a passing factor on all errors, like GARCH's conditional
	// variance: v = 1 + Persistence·(v - 1) + Shock·(|error|/usual - v).
	Shock, Persistence float64
}

// Prediction is one point of the curve, on the transformed scale.
type Prediction struct {
	Value float64
	// Bounds are offsets from Value, and Usual the usual size of its error.
	// They are NaN until there are errors to base them on.
	Bounds interval.Bounds
	Usual  float64
}

// Limits say what is plausible, on the transformed scale. An expert's forecast is
// kept from Low to High, and one that is astray counts as none.
type Limits struct{ Low, High, AstrayBelow, AstrayAbove float64 }

// Panel is the experts of one series and their record.
type Panel struct {
	setting    models.Setting
	tuning     Tuning
	specs      []string
	experts    []expert
	leads      []int
	anchors    []anchor
	turbulence float64
	curve      []Prediction

	column []float64 // scratch, one value an expert
}

// New builds the experts from their specifications.
func New(specs []string, setting models.Setting, tuning Tuning) (*Panel, error) {
	p := &Panel{
		specs: specs, setting: setting, tuning: tuning, turbulence: 1,
		experts: make([]expert, len(specs)), leads: leads.Anchors(setting.Horizon),
		curve:  make([]Prediction, setting.Horizon),
		column: make([]float64, len(specs)),
	}
	if setting.Lean {
		p.leads = leads.Sparse(setting.Horizon)
	}
	for i, spec := range specs {
		p.experts[i] = expert{spec: spec, curve: make([]float64, setting.Horizon)}
		if err := p.experts[i].build(setting); err != nil {
			return nil, err
		}
	}
	p.anchors = newAnchors(p.leads, len(specs), tuning)
	return p, nil
}

// Advance is called each time past has moved on. It scores the forecasts that
// were made for the newest period, if that was observed, and forecasts anew.
func (p *Panel) Advance(past *models.History, limits Limits) {
	if past.Observed(0) {
		p.score(past)
	}
	p.consult(past, limits, models.Model.Learn)
}

// Revise forecasts anew after the newest period was given another value.
func (p *Panel) Revise(past *models.History, limits Limits) {
	p.consult(past, limits, func(m models.Model, past *models.History) {
		if reviser, ok := m.(models.Reviser); ok {
			reviser.Revise(past)
		}
	})
}

func (p *Panel) consult(past *models.History, limits Limits, update func(models.Model, *models.History)) {
	for k := range p.experts {
		if !p.experts[k].forecast(past, limits, update) {
			p.reset(k)
		}
	}
	p.combine(past)
}

// Rest has an expert abstain, and learn nothing, from the next Advance on. Only a
// model that can do without some of its calls to Learn may rest.
func (p *Panel) Rest(k int, resting bool) { p.experts[k].resting = resting }

// Curve is the current forecast, one period ahead first.
func (p *Panel) Curve() []Prediction { return p.curve }

// Turbulence is how much larger than usual the latest errors have been.
func (p *Panel) Turbulence() float64 { return p.turbulence }

// Shares are the experts' weights one period ahead.
func (p *Panel) Shares() []float64 { return p.anchors[0].weights }

// Opinions returns each expert's current forecast and weight at horizon 1 or
// at the full horizon. The slices last until the next call.
func (p *Panel) Opinions(lead int) (forecasts, weights []float64) {
	_, upper, _ := leads.Between(p.leads, lead)
	return p.gather(lead), p.anchors[upper].weights
}

// Expert returns one of the models, and how often it has been reset.
func (p *Panel) Expert(k int) (model models.Model, resets int) {
	return p.experts[k].model, p.experts[k].resets
}

func (p *Panel) score(past *models.History) {
	season, special := p.season(past.Period(0))
	for i := range p.anchors {
		a := &p.anchors[i]
		issued, opinions := a.issuedFor(past.Index())
		turbulence := float64(issued.turbulence)
		if turbulence == 0 || issued.target != uint32(past.Index()) {
			continue
		}
		err := past.Value(0) - issued.value
		usual := a.errors.Size() * a.errors.Factor(season, special)
		// A meter that is switched off says nothing of how calm it will be once on.
		if a.lead == 1 && usual > 0 && (past.Raw(0) != 0 || past.Raw(-1) != 0) {
			shock := min(math.Abs(err)/usual, 4*p.turbulence) - p.turbulence
			p.turbulence = max(0.2, 1+p.tuning.Persistence*(p.turbulence-1)+p.tuning.Shock*shock)
		}
		a.errors.Learn(err, issued.wideBounds(), season, special, turbulence)
		if size := a.errors.Size(); size > 0 {
			for k, departure := range opinions {
				p.column[k] = float64(departure)
			}
			a.blend.Learn(p.column, err, size*turbulence)
			p.demoteAstray(a, p.column, err, usual*turbulence)
		}
	}
}

// demoteAstray takes the weight from an expert that has missed by far more than
// is usual, and than most of the others did.
func (p *Panel) demoteAstray(a *anchor, forecasts []float64, actual, usual float64) {
	for k, f := range forecasts {
		miss := math.Abs(f - actual)
		if !(miss > astrayMiss*usual) {
			continue
		}
		far, others := 0, -1
		for _, other := range forecasts {
			if !math.IsNaN(other) {
				others++
			}
			if miss > astrayMiss*math.Abs(other-actual) {
				far++
			}
		}
		if 2*far > others {
			a.blend.Demote(k)
		}
	}
}

func (p *Panel) season(period models.Period) (season int, special bool) {
	return int(uint32(period.Slot) * uint32(p.tuning.Seasons) / uint32(p.setting.Cycle)), period.Has(models.Holiday | models.Bridge | models.YearEnd)
}

// reset replaces a broken expert with a new one, which has no record.
func (p *Panel) reset(k int) {
	e := &p.experts[k]
	e.resets++
	_ = e.build(p.setting) // it was built from the same specification before
	for i := range p.anchors {
		p.anchors[i].forget(k)
	}
}

func (p *Panel) gather(lead int) []float64 {
	for k := range p.experts {
		p.column[k] = p.experts[k].curve[lead-1]
	}
	return p.column
}
