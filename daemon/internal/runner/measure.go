package runner

import (
	"slices"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// takePoints gives the model each point of a message.
func (s *Series) takePoints(m *Message, r *Reporter, points []wire.Point) Effect {
	if len(points) == 0 {
		return Effect{}
	}
	if s.memo.Failed != "" {
		r.refuse(reasonFailed, s.memo.Failed, m.Body)
		return Effect{}
	}
	if s.model == nil {
		model, err := online.New(s.name, s.config)
		if err != nil {
			r.refuse(reasonFailed, err.Error(), m.Body)
			return Effect{}
		}
		model.UseInputs(s.inputs.Find)
		s.change(func() { s.model = model })
	}
	before := s.memo.Readings
	for i, point := range points {
		if err := s.measure(r, i, point); err != nil {
			return s.skipPoint(m, r, i, err)
		}
	}
	readings := s.memo.Readings - before
	return Effect{Points: len(points) - readings + s.memo.Readings/readingsPerPoint - before/readingsPerPoint}
}

// observe is a variable so that a test can make a series panic.
var observe = (*online.Series).Observe

// measure gives the series point i of r's message. Its error is a panic, after
// which the model is not to be used.
func (s *Series) measure(r *Reporter, i int, point wire.Point) error {
	r.beginPoint(i)
	if slices.Contains(s.memo.Skip, pointID{r.in.Seq, i}) {
		r.refuse(reasonFailed, "the point made the series fail, and was left out", quote(point))
		return nil
	}
	if r.in.History && s.awaitsMerge(point) {
		return nil
	}
	if isReading(s.config, point) {
		return s.takeReading(r, point)
	}
	return s.advance(r, point, func() online.Result { return observe(s.model, s.measurement(r.in, point)) })
}

// advance makes one call of the model, and reports its result; point is what a
// rejection quotes. A point or a command may advance a series several times.
func (s *Series) advance(r *Reporter, point wire.Point, call func() online.Result) error {
	var result online.Result
	var alerts []wire.AlertMessage
	var old bool
	s.mu.Lock()
	s.summary = nil
	err := guard(func() {
		result = call()
		late := result.Outcome == online.Rejected && result.Reason == "late"
		old = r.in.History && (late || result.Outcome == online.Revised)
		s.memo.Unmerged = s.memo.Unmerged || old
		if result.Outcome == online.Learned || result.Outcome == online.Flagged {
			s.memo.Live = s.memo.Live || !r.in.History
			s.noteCurve(result.Origin)
			alerts = s.resolveSilence(result.Origin, r.in.Seq)
		}
		if result.Outcome == online.Excluded && !r.in.History {
			s.noteCurve(result.Origin)
			alerts = s.resolveSilence(result.Origin, r.in.Seq)
		}
		if !old && result.Outcome != online.Rejected && result.Outcome != online.Duplicate && result.Outcome != unchanged {
			alerts = append(alerts, s.alertChanges(&result, r.in.Seq)...)
		}
	})
	s.mu.Unlock()
	if err == nil && !old { // old history waits for its merge
		s.report(r, point, &result)
		if r.importing.hides(r.point, &result) {
			alerts = slices.DeleteFunc(alerts, func(a wire.AlertMessage) bool { return a.History })
		}
		r.alerts(alerts)
	}
	return err
}

// report says what became of a point.
func (s *Series) report(r *Reporter, point wire.Point, result *online.Result) {
	if r.muted || result.Outcome == unchanged {
		return
	}
	measured := result.Outcome != online.Reissued
	if measured {
		r.Metrics.Point(result.Outcome, result.Reason)
	}
	switch {
	case result.Outcome == online.Duplicate || result.Outcome == online.Excluded:
	case result.Outcome == online.Rejected:
		r.reject(result.Reason, result.Detail, quote(point))
	case r.importing.hides(r.point, result):
	case result.Outcome == online.Revised && len(result.Forecasts) == 0:
		r.revision(s.revisionMessage(r.in, result))
	default:
		if r.importing == nil {
			s.shorten(result)
		} else if !r.importing.last {
			toOneStep(result)
		}
		r.forecast(s.forecastMessage(r, result))
		if measured && !r.in.History {
			r.Metrics.Latency(time.Since(r.in.Stored))
		}
	}
}

func quote(point wire.Point) []byte {
	array := wire.AppendPoints(nil, []wire.Point{point})
	return array[1 : len(array)-1]
}
