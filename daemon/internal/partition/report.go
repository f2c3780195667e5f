package partition

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

// MaxRejections is how many parts of one message are rejected one by one. The
// rest are counted.
const MaxRejections = 100

// reporter stores and counts what follows from one input message. After an
// error it stores no more.
type reporter struct {
	ctx     context.Context
	results *jetstream.Results
	metrics *metrics.Metrics
	in      jetstream.Input
	// muted is set for input whose results are stored already.
	muted bool
	// point is the one being reported.
	point      int
	rejections int
	err        error
}

func (r *reporter) open() bool { return !r.muted && r.err == nil }

func (r *reporter) cause(nth int) jetstream.Cause {
	return jetstream.Cause{Input: r.in.Position, Point: r.point, Nth: nth}
}

func (r *reporter) result(point wire.Point, result *online.Result, unit string) {
	if !r.open() {
		return
	}
	r.metrics.Point(result.Outcome, result.Reason)
	switch result.Outcome {
	case online.Rejected:
		r.reject(result.Reason, result.Detail, quote(point))
	case online.Learned, online.Flagged:
		r.forecast(result, unit, false)
		if !r.in.History {
			r.metrics.Latency(time.Since(r.in.Stored))
		}
	}
}

func (r *reporter) forecast(result *online.Result, unit string, relearned bool) {
	if !r.open() {
		return
	}
	m := wire.ForecastMessage{
		Series: r.in.Series, Origin: result.Origin, Unit: unit, InputSeq: r.in.Seq,
		Forecasts: forecasts(result.Forecasts), Backfill: forecasts(result.Backfill),
		WarmingUp: result.WarmingUp, History: r.in.History, Relearned: relearned, Flag: result.Reason,
		Actual: wire.Number(result.Actual), Error: wire.Number(result.Error),
		Score: wire.Number(result.Score), Threshold: wire.Number(result.Threshold),
		Weights: make([]wire.Weight, len(result.Weights)),
	}
	if !math.IsNaN(result.Expected.Value) {
		m.Expected = new(forecast(result.Expected))
	}
	for i, w := range result.Weights {
		m.Weights[i] = wire.Weight{Model: w.Model, Share: wire.Number(math.Round(w.Share*1e4) / 1e4)}
	}
	r.err = r.results.Forecast(r.ctx, r.cause(0), &m)
}

func forecasts(all []online.Forecast) []wire.Forecast {
	out := make([]wire.Forecast, len(all))
	for i, f := range all {
		out[i] = forecast(f)
	}
	return out
}

func forecast(f online.Forecast) wire.Forecast {
	return wire.Forecast{
		Target: f.Target, Horizon: f.Horizon, Value: wire.Number(f.Value),
		Lo80: wire.Number(f.Lo80), Hi80: wire.Number(f.Hi80), Lo95: wire.Number(f.Lo95), Hi95: wire.Number(f.Hi95),
	}
}

func (r *reporter) alerts(changes []wire.AlertMessage) {
	for i, change := range changes {
		if !r.open() {
			return
		}
		if change.State == wire.Firing && !change.History && change.At.Equal(change.Since) {
			r.metrics.AlertFired(change.Kind)
		}
		r.err = r.results.Alert(r.ctx, r.cause(i), change)
	}
}

// refuse rejects a message, or a part of it, that reached no model.
func (r *reporter) refuse(reason, detail string, text []byte) {
	if r.open() {
		r.metrics.Rejected(reason)
		r.reject(reason, detail, text)
	}
}

func (r *reporter) rejectPoint(point wire.Point, reason, detail string) {
	r.refuse(reason, detail, quote(point))
}

func (r *reporter) reject(reason, detail string, text []byte) {
	if r.rejections++; r.rejections > MaxRejections {
		return
	} else if r.rejections == MaxRejections {
		detail += fmt.Sprintf("; after these %d, the message's further rejections are only counted", MaxRejections)
	}
	r.err = r.results.Reject(r.ctx, r.cause(r.rejections), wire.RejectedMessage{
		Series: r.in.Series, Reason: reason, Detail: detail, Message: string(text), InputSeq: r.in.Seq,
	})
}

func quote(point wire.Point) []byte {
	array := wire.AppendPoints(nil, []wire.Point{point})
	return array[1 : len(array)-1]
}
