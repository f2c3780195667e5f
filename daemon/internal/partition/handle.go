package partition

import (
	"context"
	"fmt"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

// The reasons for a rejection, besides those of the wire formats and the series.
const (
	reasonUnmatched = "unmatched"
	reasonLimit     = "too_many_series"
	reasonFailed    = "series_failed"
	reasonCommand   = "bad_command"
)

// Unmatched refuses the text of a series that is not configured.
func Unmatched(name string, text []byte) wire.Refusal {
	return wire.Refusal{Reason: reasonUnmatched, Detail: fmt.Sprintf("no [[series]] block of the config matches %q", name), Series: name, Text: text}
}

// task is a message to handle.
type task struct {
	jetstream.Input
	// reported counts its points whose results are stored already.
	reported int
}

// handle is the path of every message.
func (p *partition) handle(ctx context.Context, t task) error {
	s := p.series[t.Series]
	replay := t.Seq <= p.replayed
	switch {
	case s == nil && replay: // it was rejected then
		return nil
	case s != nil && t.Seq <= s.covered:
		return nil
	case s != nil && s.rebuild != nil:
		p.hold(s, t)
		return nil
	}
	r := &reporter{ctx: ctx, results: p.results, metrics: p.pool.Metrics, in: t.Input, muted: replay}
	if t.Command != "" {
		p.command(r, s, t)
	} else {
		p.measurements(r, s, t)
	}
	return r.err
}

func (p *partition) measurements(r *reporter, s *series, t task) {
	if err := wire.CheckSeries(t.Series); err != nil {
		r.refuse(wire.ReasonBadSeries, err.Error(), t.Body)
		return
	}
	var refusals []wire.Refusal
	p.points, refusals = wire.Decode(p.points[:0], t.Body, t.Stored)
	if t.reported == 0 {
		for _, refusal := range refusals {
			r.refuse(refusal.Reason, refusal.Detail, refusal.Text)
		}
	}
	if len(p.points) == 0 {
		return
	}
	if s == nil {
		if s = p.admit(r, t); s == nil {
			return
		}
	}
	if s.memo.Failed != "" {
		r.refuse(reasonFailed, s.memo.Failed, t.Body)
		return
	}
	if s.model == nil && !p.begin(r, s, t) {
		return
	}
	replay := r.muted
	for i, point := range p.points {
		r.muted = replay || i < t.reported
		if err := s.measure(r, i, point); err != nil {
			p.survive(r, s, t, i, err)
			return
		}
	}
	s.cover(t.Position, len(p.points))
	s.watchFrom(t.Stored)
}

// admit makes a new series, or rejects its message.
func (p *partition) admit(r *reporter, t task) *series {
	c := p.pool.Config()
	block, ok := c.Match(t.Series)
	if !ok {
		r.refuse(reasonUnmatched, Unmatched(t.Series, nil).Detail, t.Body)
		return nil
	}
	if !p.pool.census.admit(p.number, c.Limits.Series) {
		r.refuse(reasonLimit, fmt.Sprintf("there are %d series already: raise series under [limits]", c.Limits.Series), t.Body)
		return nil
	}
	s := &series{name: t.Series, config: block.Config}
	if block.Warmup != nil {
		s.memo.WarmBefore, _ = instants(p.points[0], zoneOf(s.config))
	}
	p.add(s)
	p.saver.born = append(p.saver.born, record{s.name, s.appendRecord(nil)})
	return s
}

// begin gives a series its model, and reports whether t can go ahead. If
// earlier measurements are retained, such as those rejected while the series
// matched no block, it learns from them first.
func (p *partition) begin(r *reporter, s *series, t task) bool {
	earlier, err := p.pool.Conn.HasEarlier(r.ctx, p.number, t.Input)
	if err != nil {
		r.err = err
		return false
	}
	if earlier {
		p.rebuildFor(r.ctx, s, t, t.Seq-1)
		return false
	}
	model, err := online.New(s.name, s.config)
	if err != nil {
		r.refuse(reasonFailed, err.Error(), t.Body)
		return false
	}
	s.change(func() { s.model = model })
	return true
}

func (p *partition) command(r *reporter, s *series, t task) {
	switch {
	case s == nil && t.Command == jetstream.Relearn:
		r.refuse(reasonCommand, fmt.Sprintf("there is no series %q", t.Series), t.Body)
		return
	case s == nil:
		return
	case s.rebuiltFor == t.Seq:
		s.announce(r)
	case t.Command == jetstream.Relearn:
		if _, err := jetstream.ParseFrom(string(t.Body), time.UTC); err != nil {
			r.refuse(reasonCommand, err.Error(), t.Body)
			break
		}
		s.change(func() { s.memo.Skip = nil })
		p.rebuildFor(r.ctx, s, t, t.Seq)
		return
	case t.Command == jetstream.Merge || t.Command == jetstream.Warmed:
		if t.Command == jetstream.Warmed {
			s.change(func() { s.memo.WarmBefore = time.Time{} })
		}
		if s.memo.Unmerged && s.memo.Failed == "" {
			p.rebuildFor(r.ctx, s, t, t.Seq)
			return
		}
	case t.Command == jetstream.Overdue:
		s.overdue(r)
	default:
		r.refuse(reasonCommand, fmt.Sprintf("%.40q is not a command", t.Command), t.Body)
	}
	s.cover(t.Position, 0)
}
