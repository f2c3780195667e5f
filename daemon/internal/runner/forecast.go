package runner

import (
	"math"

	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// forecastMessage is all that followed from one measurement, but for its alerts. It lasts until r's next.
func (s *Series) forecastMessage(r *Reporter, result *online.Result) *wire.ForecastMessage {
	in, m := r.in, &r.message
	*m = wire.ForecastMessage{
		Series: s.name, Origin: result.Origin, Unit: s.config.Unit, InputSeq: in.Seq,
		Forecasts: appendForecasts(m.Forecasts[:0], result.Forecasts), Backfill: appendForecasts(m.Backfill[:0], result.Backfill),
		WarmingUp: result.WarmingUp, History: in.History, Flag: result.Reason,
		Revised: result.Outcome == online.Revised || result.Outcome == online.Reissued,
		Actual:  wire.Number(result.Actual), Error: wire.Number(result.Error),
		Score: wire.Number(result.Score), Threshold: wire.Number(result.Threshold),
		Weights: m.Weights[:0],
	}
	if !math.IsNaN(result.Expected.Value) {
		r.expected, m.Expected = view.NewForecast(result.Expected), &r.expected
	}
	for _, w := range result.Weights {
		m.Weights = append(m.Weights, wire.Weight{Model: w.Model, Share: wire.Number(math.Round(w.Share*1e4) / 1e4)})
	}
	for _, fault := range result.InputFaults {
		m.InputFaults = append(m.InputFaults, wire.InputFault(fault))
	}
	return m
}

func (s *Series) revisionMessage(in *Message, result *online.Result) wire.RevisionMessage {
	return wire.RevisionMessage{
		Series: s.name, Period: result.Origin, Unit: s.config.Unit, InputSeq: in.Seq, Actual: wire.Number(result.Actual),
		Forecast: wire.Number(result.Expected.Value), Error: wire.Number(result.Error), Score: wire.Number(result.Score),
	}
}

// curveMessage holds the forecasts as they stand, and reports no measurement.
func (s *Series) curveMessage(r *Reporter, status online.Status) *wire.ForecastMessage {
	nan := math.NaN()
	result := online.Result{
		Origin: status.Last, Forecasts: status.Forecasts, WarmingUp: status.WarmingUp, InputFaults: status.InputFaults,
		Expected: online.Forecast{Value: nan}, Actual: nan, Error: nan, Score: nan, Threshold: nan,
	}
	for _, expert := range status.Experts {
		result.Weights = append(result.Weights, online.Weight{Model: expert.Model, Share: expert.Share})
	}
	return s.forecastMessage(r, &result)
}

func appendForecasts(out []wire.Forecast, all []online.Forecast) []wire.Forecast {
	for _, f := range all {
		out = append(out, view.NewForecast(f))
	}
	return out
}
