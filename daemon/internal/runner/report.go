package runner

import (
	"fmt"
	"log/slog"

	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/daemon/internal/route"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// The reasons for a rejection, besides those of the wire formats and the model.
const (
	reasonFailed  = "series_failed"
	reasonCommand = "bad_command"
)

// Sink takes the results of the message that is being handled. It must not keep a forecast message.
type Sink interface {
	Forecast(Place, *wire.ForecastMessage)
	Revision(Place, wire.RevisionMessage)
	Alert(Place, wire.AlertMessage)
	Reject(Place, wire.RejectedMessage)
}

// Place names a result among those of its kind from one message, and the same
// in a replay. Point counts through the message, and Nth through the results.
type Place struct{ Point, Nth int }

// Reporter numbers, counts and passes on results. It serves one goroutine.
type Reporter struct {
	Sink    Sink
	Metrics *metrics.Metrics
	Log     *slog.Logger

	in *Message
	// muted is set while the results are stored already.
	muted bool
	// point is the one being reported, which has had so many results.
	point, forecasts, changes int
	rejections                int
	// These are reused, as the collector has all series to visit for each batch of garbage.
	points   []wire.Point
	periods  []online.Measurement
	message  wire.ForecastMessage
	expected wire.Forecast
	// importing is set during a part of an import.
	importing *importing
}

func (r *Reporter) begin(m *Message) {
	r.in, r.rejections = m, 0
	r.beginPoint(0)
}

func (r *Reporter) beginPoint(i int) {
	r.point, r.forecasts, r.changes = i, 0, 0
	r.muted = r.in.Replayed || i < r.in.reported
}

// decode returns a message's points until the next call, and rejects the rest.
func (r *Reporter) decode(m *Message) []wire.Point {
	var refusals []wire.Refusal
	r.points, refusals = wire.Decode(r.points[:0], m.Body, m.Stored)
	for _, refusal := range refusals {
		r.refuse(refusal.Reason, refusal.Detail, refusal.Text)
	}
	return r.points
}

func (r *Reporter) forecast(m *wire.ForecastMessage) {
	if !r.muted {
		r.Sink.Forecast(Place{r.point, r.forecasts}, m)
		r.forecasts++
	}
}

func (r *Reporter) revision(m wire.RevisionMessage) {
	if !r.muted {
		r.Sink.Revision(Place{r.point, r.forecasts}, m)
		r.forecasts++
	}
}

func (r *Reporter) alerts(changes []wire.AlertMessage) {
	if r.muted {
		return
	}
	for _, change := range changes {
		if change.State == wire.Firing && !change.History && change.At.Equal(change.Since) {
			r.Metrics.AlertFired(change.Kind)
		}
		r.Sink.Alert(Place{r.point, r.changes}, change)
		r.changes++
	}
}

// Refuse rejects a whole message that reaches no series.
func (r *Reporter) Refuse(m *Message, reason, detail string) {
	r.begin(m)
	r.refuse(reason, detail, m.Body)
}

// refuse rejects a message, or a part of it, that reached no model.
func (r *Reporter) refuse(reason, detail string, text []byte) {
	if r.in.Command == wire.CommandImport {
		text = nil // which is no text
	}
	if !r.muted {
		r.Metrics.Rejected(reason)
		r.reject(reason, detail, text)
	}
}

func (r *Reporter) reject(reason, detail string, text []byte) {
	if r.rejections++; r.rejections > route.MaxRejections {
		return
	} else if r.rejections == route.MaxRejections {
		detail += fmt.Sprintf("; after these %d, the message's further rejections are only counted", route.MaxRejections)
	}
	r.Sink.Reject(Place{r.point, r.rejections}, wire.RejectedMessage{
		Series: r.in.Series, Reason: reason, Detail: detail, Message: string(text), InputSeq: r.in.Seq,
	})
}
