package runner

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// silence is the one alert that needs a clock.
const silence = "silence"

func isSilence(m wire.AlertMessage) bool { return m.Kind == silence }

// watched returns the series' status if it could fall silent. The caller holds mu.
func (s *Series) watched() (online.Status, bool) {
	if !s.memo.Live || slices.ContainsFunc(s.memo.Firing, isSilence) {
		return online.Status{}, false
	}
	status, ok := s.brief()
	return status, ok && !status.WarmingUp && !status.Due.IsZero()
}

func (s *Series) overdueOrder() (Order, bool) {
	status, watched := s.watched()
	return Order{Command: wire.CommandOverdue, Body: overdueBody(status.Last), At: status.Due}, watched
}

func overdueBody(last time.Time) string { return last.UTC().Format(time.RFC3339) }

// overdue fires the alert, unless the series has moved on since it was found overdue.
func (s *Series) overdue(in *Message, r *Reporter) Effect {
	var changes []wire.AlertMessage
	s.change(func() {
		status, watched := s.watched()
		if !watched || string(in.Body) != overdueBody(status.Last) {
			return
		}
		m := wire.AlertMessage{
			Series: s.name, Kind: silence, State: wire.Firing, Severity: "warning", Unit: status.Unit, InputSeq: in.Seq,
			Since: status.Due, Actual: unknown, Forecast: unknown, Low: unknown, High: unknown, Score: unknown,
			Text: fmt.Sprintf("%s: silence: nothing since %s for %s; the next was due by %s", s.name,
				strings.TrimSpace(fmt.Sprintf("%.6g %s", status.Value, status.Unit)), status.Last.Format(stampLayout), status.Due.Format(stampLayout)),
		}
		if status, _ := s.status(); len(status.Forecasts) > 0 { // the period that is missing
			next := view.NewForecast(status.Forecasts[0])
			m.Since, m.Forecast, m.Low, m.High = next.Target, next.Value, next.Lo95, next.Hi95
		}
		m.ID, m.At = s.name+"-"+silence+"-"+m.Since.UTC().Format("20060102T1504Z"), m.Since
		changes = append(changes, s.note(m))
	})
	r.alerts(changes)
	return Effect{}
}

// resolveSilence follows a measurement that moved the series on. The caller holds mu.
func (s *Series) resolveSilence(at time.Time, seq uint64) []wire.AlertMessage {
	if i := slices.IndexFunc(s.memo.Firing, isSilence); i >= 0 {
		return []wire.AlertMessage{s.resolve(s.memo.Firing[i], at, seq, "measurements have resumed")}
	}
	return nil
}
