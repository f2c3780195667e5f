package online

import (
	"math"
	"slices"
	"time"

	"github.com/immucast/immucast/models"
)

const minGrace = 10 * time.Minute

// Status is a series at a glance. Numbers are NaN where they are not known yet.
type Status struct {
	// Kind, Step, Timezone and Unit are as configured, with defaults filled in.
	Kind, Step, Timezone, Unit string
	// Transform is the one in force: "log", "none" or "box-cox".
	Transform string
	// Points counts the measurements learned, and Flagged those held back.
	Points, Flagged int
	WarmingUp       bool
	// First and Last are the oldest and newest periods measured, and Value
	// the newest measurement.
	First, Last time.Time
	Value       float64
	// Suspect is the Result.Reason for which the newest measurement was
	// flagged, or "cadence" while the feed is refused for that; otherwise empty.
	Suspect string
	// Hint names a setting that the feed seems to need, if any.
	Hint string
	// Due is when the next measurement becomes overdue, grace included. It is
	// zero before the first point, or if silence alerts are disabled.
	Due time.Time
	// Overdue is Due whether or not they are.
	Overdue   time.Time
	Forecasts []Forecast
	// MAE and NaiveMAE are recent mean absolute errors one period ahead, and
	// Skill is 1 - MAE/NaiveMAE.
	MAE, NaiveMAE, Skill float64
	// Leads are the recent scores at several lead times, and DayAhead those a
	// day ahead. Its Lead is 0 if the curve has no such period.
	Leads    []LeadScores
	DayAhead LeadScores
	// Limits has the headroom ahead for each limit that is set.
	Limits []Headroom
	// Excluded are the spans that it leaves out.
	Excluded []Span
	Experts  []Expert
	// Alerts are those that are firing.
	Alerts []Alert
	// InputFaults are the inputs that Forecasts had to do without.
	InputFaults []InputFault
}

// Expert is one model's standing in the blend.
type Expert struct {
	Model string
	// Share is its weight one period ahead.
	Share float64
	// Resets counts the times that it broke and was started afresh.
	Resets int
}

// Explanation is what one expert has learned.
type Explanation struct {
	Model string
	models.Explanation
}

// Status returns the series at a glance. It shares no memory with the series.
func (s *Series) Status() Status {
	status := s.Brief()
	for k, weight := range s.appendWeights(nil) {
		status.Experts = append(status.Experts, Expert{Model: weight.Model, Share: weight.Share})
		if k < len(s.plan.Models) {
			_, status.Experts[k].Resets = s.panel.Expert(k)
		}
	}
	if s.past.Len() > 0 {
		status.Forecasts = s.appendCurve(nil)
	}
	status.Leads, status.DayAhead = s.plan.leadScores(s.outlook.record.Leads)
	status.Limits, status.Excluded = s.headroom(status.Forecasts), slices.Clone(s.plan.Excluded)
	return status
}

// Brief is Status without what takes time: Forecasts, Leads, DayAhead, Limits, Excluded and Experts.
func (s *Series) Brief() Status {
	p, nan := s.plan, math.NaN()
	status := Status{
		Kind: p.Kind, Step: p.Step, Timezone: p.Timezone, Unit: p.Unit, Transform: s.past.TransformInForce(),
		Points: s.tally.learned, Flagged: s.tally.flagged, WarmingUp: s.warmingUp(),
		Value: nan, MAE: nan, NaiveMAE: nan, Skill: nan, Suspect: s.tally.suspect.String(), Hint: s.hint(),
	}
	if s.cadence.changed() {
		status.Suspect = "cadence"
	}
	if s.past.Len() > 0 {
		status.First, status.Last = p.calendar.Start(s.tally.first), p.calendar.Start(s.past.Index())
		status.Value, status.Overdue, status.InputFaults = s.tally.value, s.due(), s.inputs.appendFaults(nil)
		if !p.Alerts.disables("silence") {
			status.Due = status.Overdue
		}
		if s.tally.scored > 0 {
			status.MAE, status.NaiveMAE, status.Skill = s.tally.mae, s.tally.naiveMAE, skill(s.tally.mae, s.tally.naiveMAE)
		}
	}
	status.Alerts = s.firing(status.Value)
	return status
}

// firing leaves out the alerts that have been disabled, which resolve with the next measurement.
func (s *Series) firing(actual float64) []Alert {
	alerts := s.appendAlerts(nil, s.monitor.Firing())
	for i := range sides {
		if in := s.outlook.watches[i].Incident(); in.Firing && !s.unwatched(i) {
			alerts = append(alerts, s.limitAlert(sides[i], in, actual))
		}
	}
	return slices.DeleteFunc(alerts, func(a Alert) bool { return s.plan.Alerts.disables(a.Kind) })
}

// due is the end of the next period that will be measured, plus the grace.
func (s *Series) due() time.Time {
	calendar, alerts := s.plan.calendar, s.plan.Alerts
	next := calendar.NextOpen(s.plan.lastExcludedAfter(s.past.Index()))
	if alerts.SilenceGrace > 0 {
		return calendar.End(next).Add(alerts.SilenceGrace)
	}
	if calendar.Step() < minGrace {
		return calendar.End(next).Add(minGrace)
	}
	return calendar.End(calendar.NextOpen(next))
}

// Explain returns what each expert that can show it has learned.
func (s *Series) Explain() []Explanation {
	var all []Explanation
	for k, spec := range s.plan.Models {
		model, _ := s.panel.Expert(k)
		if explainer, ok := model.(models.Explainer); ok && s.past.Len() > 0 {
			all = append(all, Explanation{spec, explainer.Explain(s.past)})
		}
	}
	return all
}
