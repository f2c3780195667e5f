package online

import (
	"math"
	"slices"
	"time"

	"github.com/immucast/immucast/internal/num"
)

// Backtest runs a new series over the points, oldest first, forecasting each
// before it learns it.
func Backtest(c Config, points []Measurement, o BacktestOptions) (Report, error) {
	s, err := New("series", c)
	if err != nil {
		return Report{}, err
	}
	s.UseInputs(o.Inputs)
	b := newBacktest(s, o)
	points, refused := b.complete(points)
	for i, m := range points {
		// A gap is real if the points go on from its far side.
		if m.Received.IsZero() && i+1 < len(points) && points[i+1].Time.After(m.Time) {
			m.Received = m.Time.Add(24 * time.Hour)
		}
		b.take(s.Observe(m))
	}
	b.scoreNewest()
	if s.past.Len() > 0 {
		b.emitThrough(s.past.Index() + int64(s.plan.Horizon))
	}
	s.onCurve = nil

	b.report.Points, b.report.Series = len(points)+refused, s
	for _, card := range b.cards {
		b.report.Horizons = append(b.report.Horizons, card.scores(s.experts()))
	}
	b.report.Leads, b.report.DayAhead = s.plan.leadScores(b.leads.leads)
	for _, card := range b.overloads {
		b.report.Overloads = append(b.report.Overloads, card.scores(s.plan))
	}
	return b.report, nil
}

type backtest struct {
	BacktestOptions
	series    *Series
	report    Report
	cards     []*scorecard
	leads     *leadCard
	overloads []*overloadCard
	// waiting is a ring of the targets that have forecasts but no row yet.
	waiting []target
	emitted int64 // the last target whose rows went out
	started bool
	// lastValue is what naive forecasts: the last measurement, even across a gap.
	lastValue float64
	newest    measured
}

// measured is a period that is not scored yet, as its value may still be revised.
type measured struct {
	open   bool
	index  int64
	counts bool // it is in the window
	actual float64
	fired  string // the kind of alert
}

// target gathers the forecasts for one period.
type target struct {
	index     int64
	forecasts []Forecast // by horizon; Horizon is 0 where there is none
}

func newBacktest(s *Series, o BacktestOptions) *backtest {
	horizon := s.plan.Horizon
	b := &backtest{BacktestOptions: o, series: s, waiting: make([]target, 2*horizon+1)}
	b.leads, b.overloads = newLeadCard(s.plan), newOverloadCards(s.plan)
	for i := range b.waiting {
		b.waiting[i].forecasts = make([]Forecast, horizon)
	}
	for _, lead := range slices.Compact([]int{1, horizon}) {
		b.cards = append(b.cards, newScorecard(lead, len(s.experts())))
	}
	s.onCurve = func() {
		if s.past.Index() != b.newest.index {
			b.scoreNewest()
		}
		if s.result.Outcome != "" { // not one of a gap's curves
			b.lastValue = s.result.Actual
		}
		for _, card := range b.cards {
			card.note(s, b.lastValue)
		}
		b.leads.note(s.past.Index(), b.lastValue)
	}
	return b
}

// complete turns samples or a counter's readings into periods, and counts those that it refuses.
func (b *backtest) complete(points []Measurement) (periods []Measurement, refused int) {
	s := b.series
	if s.periods.kind == 0 && !slices.ContainsFunc(points, func(m Measurement) bool { return readingKinds[m.Reading] != 0 }) {
		return points, 0
	}
	for _, m := range points {
		var refusal *Refusal
		if periods, refusal = s.periods.Complete(periods, m); refusal != nil {
			r := s.clearResult(m)
			s.reject(refusal.Reason, refusal.Detail)
			b.take(*r)
			refused++
		}
	}
	return periods, refused
}

func (b *backtest) take(r Result) {
	if b.OnResult != nil {
		b.OnResult(r)
	}
	switch r.Outcome {
	case Rejected:
		b.report.Rejected++
	case Duplicate:
		b.report.Duplicates++
	case Revised:
		if b.report.Revised++; len(r.Forecasts) > 0 {
			b.note(r)
		}
	case Flagged:
		b.report.Flagged++
		fallthrough
	case Learned:
		b.moveOn(r)
	}
}

func (b *backtest) moveOn(r Result) {
	b.scoreNewest()
	index := b.series.past.Index()
	if !b.started {
		b.started, b.emitted = true, index
	}
	b.emitThrough(index - 1)
	for _, f := range r.Backfill {
		at, _ := b.series.plan.calendar.Locate(f.Target, false)
		b.target(at).forecasts[f.Horizon-1] = f
	}

	for _, card := range b.overloads {
		card.add(b.series, r.Actual, b.inWindow(r.Origin))
	}
	b.newest = measured{open: true, index: index, counts: b.inWindow(r.Origin)}
	b.note(r)
}

// note keeps the newest period's value, alerts and curve.
func (b *backtest) note(r Result) {
	b.newest.actual = r.Actual
	for _, alert := range r.Alerts {
		if b.newest.counts && alert.Firing && alert.Since.Equal(alert.At) && alert.Kind != b.newest.fired {
			b.report.Alerts++
			b.newest.fired = alert.Kind
		}
	}
	for _, f := range r.Forecasts {
		b.target(b.newest.index + int64(f.Horizon)).forecasts[f.Horizon-1] = f
	}
}

func (b *backtest) scoreNewest() {
	m := b.newest
	if b.newest.open = false; !m.open {
		return
	}
	if forecasts := b.target(m.index).forecasts; m.counts {
		for _, card := range b.cards {
			if f := forecasts[card.lead-1]; f.Horizon > 0 {
				card.add(m.index, f, m.actual)
			}
		}
		b.leads.add(m.index, forecasts, m.actual)
	}
	b.emit(m.index, m.actual, m.fired)
}

func (b *backtest) target(index int64) *target {
	t := &b.waiting[num.RingPlace(index, len(b.waiting))]
	if t.index != index {
		t.index = index
		clear(t.forecasts)
	}
	return t
}

// emitThrough sends the rows of targets that were never measured.
func (b *backtest) emitThrough(last int64) {
	last = min(last, b.emitted+int64(b.series.plan.Horizon))
	for b.emitted < last {
		b.emit(b.emitted+1, math.NaN(), "")
	}
}

func (b *backtest) emit(index int64, actual float64, alert string) {
	b.emitted = index
	if b.OnRow == nil {
		return
	}
	for _, f := range b.target(index).forecasts {
		if f.Horizon > 0 && b.inWindow(f.Target) {
			b.OnRow(Row{f, actual, alert})
		}
		alert = ""
	}
}

func (b *backtest) inWindow(t time.Time) bool {
	return (b.From.IsZero() || !t.Before(b.From)) && (b.To.IsZero() || t.Before(b.To))
}
