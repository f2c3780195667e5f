// Package online forecasts one series, a measurement at a time.
//
// A [Series] is a state machine: a [Measurement] goes in, and forecasts,
// scores and alert changes come out as one [Result]. It does no I/O, reads no
// clock and starts no goroutine, so the same input gives the same bits live,
// in a [Backtest], and in a replay from a snapshot.
package online

import (
	"math"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/online/internal/panel"
)

// maxBackfill is how many forecasts a gap may be filled with at every horizon.
const maxBackfill = 1024

// Series forecasts one series. It is not safe for concurrent use.
type Series struct {
	name  string
	plan  *plan
	past  *models.History
	panel *panel.Panel
	tally tally

	result Result // reused by every Observe
	// onCurve lets a backtest see the experts behind every curve.
	onCurve func()
}

// New returns a series that has seen nothing. The name appears in its alerts.
func New(name string, c Config) (*Series, error) {
	p, err := newPlan(c)
	if err != nil {
		return nil, err
	}
	experts, err := panel.New(p.Models, p.setting, p.tuning)
	if err != nil {
		return nil, err
	}
	return &Series{
		name: name, plan: p, panel: experts,
		past: models.NewHistory(p.setting, p.transform, p.calendar.Period),
	}, nil
}

// Observe takes one measurement: it scores the forecast that was made for it,
// learns from it, and forecasts on.
func (s *Series) Observe(m Measurement) Result {
	r := s.clearResult(m)
	index, ok := s.place(m)
	if !ok {
		return *r
	}
	r.Origin = s.plan.calendar.Start(index)
	if s.past.Len() > 0 && index <= s.past.Index() {
		s.revise(index, m.Value)
		return *r
	}

	if s.past.Len() > 0 {
		s.crossGap(index)
		s.compare(m.Value)
	}
	r.Outcome = Learned
	s.tally.count(index, r, s.past, s.plan.recent)
	s.past.Add(index, m.Value)
	s.advance()

	r.WarmingUp = s.warmingUp()
	r.Forecasts = s.appendCurve(r.Forecasts)
	for k, share := range s.panel.Shares() {
		r.Weights = append(r.Weights, Weight{s.plan.Models[k], share})
	}
	return *r
}

func (s *Series) clearResult(m Measurement) *Result {
	r, nan := &s.result, math.NaN()
	*r = Result{
		Actual: m.Value, Error: nan, Score: nan, Threshold: nan, WarmingUp: s.warmingUp(),
		Expected:  Forecast{Horizon: 1, Value: nan, Lo80: nan, Hi80: nan, Lo95: nan, Hi95: nan},
		Forecasts: r.Forecasts[:0], Backfill: r.Backfill[:0], Weights: r.Weights[:0], Alerts: r.Alerts[:0],
	}
	return r
}

// crossGap moves on to the period before index. Only the last Horizon skipped
// periods can forecast that far, so any before them are passed in one step.
func (s *Series) crossGap(index int64) {
	horizon := s.plan.Horizon
	first := max(s.past.Index()+1, index-int64(horizon))
	everyLead := int(index-first)*horizon <= maxBackfill
	for origin := first; origin < index; origin++ {
		standIn := math.NaN()
		if origin == s.past.Index()+1 {
			standIn = s.forecast(1).Value
		}
		s.past.Estimate(origin, standIn)
		s.advance()
		for lead := int(index - origin); lead <= horizon; lead++ {
			if everyLead || lead == 1 || lead == horizon {
				s.result.Backfill = append(s.result.Backfill, s.forecast(lead))
			}
		}
	}
}

// compare sets the measurement beside the forecast for it.
func (s *Series) compare(actual float64) {
	r, next := &s.result, s.panel.Curve()[0]
	r.Expected = s.forecast(1)
	r.Error = actual - r.Expected.Value
	if usual := (s.past.Decode(next.Value+next.Usual) - s.past.Decode(next.Value-next.Usual)) / 2; usual > 0 {
		r.Score = math.Abs(r.Error) / usual
	}
}

func (s *Series) advance() {
	s.panel.Advance(s.past)
	if s.onCurve != nil {
		s.onCurve()
	}
}

func (s *Series) warmingUp() bool { return s.tally.learned < s.plan.warmUp }

func (s *Series) appendCurve(curve []Forecast) []Forecast {
	for lead := 1; lead <= s.plan.Horizon; lead++ {
		curve = append(curve, s.forecast(lead))
	}
	return curve
}

// forecast returns one point of the current curve in the user's units.
func (s *Series) forecast(lead int) Forecast {
	p := s.panel.Curve()[lead-1]
	value := s.inUnits(p.Value)
	return Forecast{
		Target: s.plan.calendar.Start(s.past.Index() + int64(lead)), Horizon: lead, Value: value,
		Lo95: min(value, s.inUnits(p.Value+p.Bounds[0])), Lo80: min(value, s.inUnits(p.Value+p.Bounds[1])),
		Hi80: max(value, s.inUnits(p.Value+p.Bounds[2])), Hi95: max(value, s.inUnits(p.Value+p.Bounds[3])),
	}
}

// inUnits undoes the transform. The result is never infinite, nor a negative inflow.
func (s *Series) inUnits(z float64) float64 {
	floor := -math.MaxFloat64
	if s.plan.setting.Kind == models.Inflow {
		floor = 0
	}
	return max(floor, min(math.MaxFloat64, s.past.Decode(z)))
}
