package online

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/immucast/immucast/models/withinputs"
	"github.com/immucast/immucast/online/internal/inputcheck"
	"github.com/immucast/immucast/online/internal/inputstage"
	"github.com/immucast/immucast/online/internal/panel"
)

const (
	maxInputs = 8
	// A past input may trail the measurements by this many periods, or by
	// pastInputDelay, and its newest value then stands in.
	pastInputPeriods = 2
	pastInputDelay   = 3 * time.Hour
)

// InputFault says that a forecast had to do without an input, wholly or at some leads.
type InputFault struct {
	Name string
	// Fault is "missing", "late" (it ends before the horizon), "stuck" or "absurd".
	Fault string
}

// seriesInputs is the part of a series that reads its inputs and forecasts with them. A series without any has none.
type seriesInputs struct {
	find  func(name string) *Input
	known Known
	each  []seriesInput
	stage *inputstage.Stage
	// experts names the series' own, and then the stage's.
	experts []string

	periods            inputPeriods // scratch
	forecasts, weights []float64
	mixed              panel.Prediction
}

type seriesInput struct {
	name    string
	past    bool
	checker inputcheck.Checker
	fault   inputcheck.Fault
	// values are those of the newest period and, unless past, of the horizon.
	values []float64
}

func (p *plan) checkInputs() error {
	names := slices.Concat(p.Inputs, p.PastInputs)
	if len(names) > maxInputs {
		return fmt.Errorf("%d inputs are listed, but a series takes at most %d", len(names), maxInputs)
	}
	for i, name := range names {
		if name == "" || slices.Contains(names[:i], name) {
			return fmt.Errorf("the input %q is listed twice, or has no name", name)
		}
	}
	return nil
}

func newSeriesInputs(p *plan) *seriesInputs {
	if len(p.Inputs)+len(p.PastInputs) == 0 && !p.auctioned() {
		return nil
	}
	in := &seriesInputs{}
	for i, name := range slices.Concat(p.Inputs, p.PastInputs) {
		input := seriesInput{name: name, past: i >= len(p.Inputs), checker: inputcheck.New(24 / p.calendar.Step().Hours())}
		if input.values = make([]float64, 1); !input.past {
			input.values = make([]float64, 1+p.Horizon)
		}
		in.each = append(in.each, input)
	}
	return in
}

// build gives the series a stage that has learned nothing.
func (in *seriesInputs) build(p *plan) {
	if in == nil {
		return
	}
	var values [][]float64
	var knownAhead []bool
	for _, input := range in.each {
		values, knownAhead = append(values, input.values), append(knownAhead, !input.past)
	}
	newModel := withinputs.New
	if p.auctioned() {
		newModel = withinputs.NewMarket
	}
	in.stage = inputstage.New(newModel(p.setting, knownAhead), values, p.setting, p.tuning)
	in.experts = slices.Concat(p.Models, in.stage.Experts())
}

// UseInputs says where the series finds the inputs that its Config names. It
// calls find whenever it forecasts; nil stands for an input that is missing.
// Call it after [New] and [Restore].
func (s *Series) UseInputs(find func(name string) *Input) {
	if s.inputs != nil {
		s.inputs.find = find
	}
}

// Reissue forecasts again from the newest period, with the inputs as they are
// known at a later place, and reports whether that changed the forecasts. Only
// prices and inflows do: a load waits for its next point. The result has the
// outcome Reissued, and no measurement.
func (s *Series) Reissue(known Known) (Result, bool) {
	if s.inputs == nil || s.plan.Kind == "load" || s.past.Len() == 0 {
		return Result{}, false
	}
	r := s.clearResult(Measurement{Value: math.NaN(), Known: known})
	before := s.appendCurve(nil)
	s.revisions.log.Extend((*forecaster)(s), func() { s.inputs.forecast(s, false) })
	r.Outcome, r.Origin = Reissued, s.plan.calendar.Start(s.past.Index())
	r.Forecasts, r.InputFaults = s.appendCurve(r.Forecasts), s.inputs.appendFaults(r.InputFaults)
	r.Weights = s.appendWeights(r.Weights)
	changed := !slices.EqualFunc(before, r.Forecasts, func(a, b Forecast) bool { return a.Value == b.Value })
	if changed {
		s.watchLimits(s.outlook.history)
	}
	return *r, changed
}

// forecast reads and checks each input from the series' newest period on, and runs the stage.
func (in *seriesInputs) forecast(s *Series, movedOn bool) {
	calendar, newest := s.plan.calendar, s.past.Index()
	back := max(pastInputPeriods, int(pastInputDelay/calendar.Step()))
	in.periods.set(calendar, newest-int64(back), back+1+s.plan.Horizon)
	for i := range in.each {
		input := &in.each[i]
		source := in.source(input.name)
		if input.past {
			for at := back; at >= 0 && (at == back || math.IsNaN(input.values[0])); at-- {
				in.periods.read(source, in.known, at, calendar.End(newest), input.values)
			}
		} else {
			in.periods.read(source, in.known, back, time.Time{}, input.values)
		}
		if movedOn && input.checker.Learn(input.values[0]) {
			in.build(s.plan)
		}
		input.fault = input.checker.Check(input.values)
	}
	in.stage.Forecast(s.past, s.panel.Curve(), s.limits(), movedOn)
}

func (in *seriesInputs) source(name string) *Input {
	if in.find == nil {
		return nil
	}
	return in.find(name)
}

func (in *seriesInputs) appendFaults(faults []InputFault) []InputFault {
	if in == nil {
		return faults
	}
	for _, input := range in.each {
		if input.fault != inputcheck.None {
			faults = append(faults, InputFault{input.name, input.fault.String()})
		}
	}
	return faults
}
