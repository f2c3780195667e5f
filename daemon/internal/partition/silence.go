package partition

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

// Silence is the one alert that needs a clock. The daemon that sees a series
// overdue only says so in the input stream; the alert fires when that message's
// turn comes, if no measurement got in before it. So it fires once, and at the
// same place in any replay.
const silence = "silence"

func isSilence(m wire.AlertMessage) bool { return m.Kind == silence }

// watchFrom leaves the series alone for a while after input came, or after the
// daemon started: a feed that is catching up is not silent.
func (s *series) watchFrom(t time.Time) {
	s.checkAt = t.Add(min(cmp.Or(s.config.Alerts.SilenceGrace, time.Minute), time.Minute))
}

// watched returns the series' status if it could fall silent. The caller holds mu.
func (s *series) watched() (online.Status, bool) {
	if !s.memo.Live || slices.ContainsFunc(s.memo.Firing, isSilence) {
		return online.Status{}, false
	}
	status, ok := s.status()
	return status, ok && !status.WarmingUp && !status.Due.IsZero()
}

func (p *partition) reportOverdue(ctx context.Context, now time.Time) {
	overdue := map[string]time.Time{}
	for name, s := range p.series {
		if s.checkAt.IsZero() || now.Before(s.checkAt) || s.rebuild != nil {
			continue
		}
		s.mu.Lock()
		status, watched := s.watched()
		s.mu.Unlock()
		switch due := status.Due; {
		case !watched:
			s.checkAt = time.Time{}
		case now.Before(due):
			s.checkAt = due
		default:
			if s.watchFrom(p.started); !now.Before(s.checkAt) {
				overdue[name], s.checkAt = status.Last, now.Add(time.Minute) // again then, should this get lost
			}
		}
	}
	if len(overdue) == 0 {
		return
	}
	p.background.Go(func() {
		sender := p.pool.Conn.NewSender()
		var err error
		for name, last := range overdue {
			if err == nil {
				err = sender.Command(ctx, name, jetstream.Overdue, overdueBody(last))
			}
		}
		if err == nil {
			err = sender.Flush(ctx)
		}
		if err != nil && ctx.Err() == nil {
			p.log.Warn("cannot report overdue series; will try again", "error", err)
		}
	})
}

func overdueBody(last time.Time) string { return last.UTC().Format(time.RFC3339) }

// overdue fires the alert, unless the series has moved on since it was found overdue.
func (s *series) overdue(r *reporter) {
	var changes []wire.AlertMessage
	s.change(func() {
		status, watched := s.watched()
		if !watched || string(r.in.Body) != overdueBody(status.Last) {
			return
		}
		m := wire.AlertMessage{
			Series: s.name, Kind: silence, State: wire.Firing, Severity: "warning", Unit: status.Unit, InputSeq: r.in.Seq,
			Since: status.Due, Actual: unknown, Forecast: unknown, Low: unknown, High: unknown, Score: unknown,
			Text: fmt.Sprintf("%s: silence: nothing since %s for %s; the next was due by %s", s.name,
				strings.TrimSpace(fmt.Sprintf("%.6g %s", status.Value, status.Unit)), status.Last.Format(stampLayout), status.Due.Format(stampLayout)),
		}
		if len(status.Forecasts) > 0 { // the period that is missing
			next := forecast(status.Forecasts[0])
			m.Since, m.Forecast, m.Low, m.High = next.Target, next.Value, next.Lo95, next.Hi95
		}
		m.ID, m.At = s.name+"-"+silence+"-"+m.Since.UTC().Format("20060102T1504Z"), m.Since
		changes = append(changes, s.note(m))
	})
	r.alerts(changes)
}
