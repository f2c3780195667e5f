package partition

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
)

const (
	// seriesPerPass is how many series one pass over the input stream rebuilds.
	// Their retained messages are in memory meanwhile.
	seriesPerPass = 32
	// maxHeldBytes is how much input a partition holds for series that are
	// being rebuilt, before it stops reading.
	maxHeldBytes = 16 << 20
	heldOverhead = 200
	// maxSkipped is how many points may make a series panic before it is given up.
	maxSkipped = 8
)

// rebuild makes a series anew from its retained input, in the background, so
// that the partition's other series run on.
type rebuild struct {
	name    string
	config  online.Config
	through uint64
	skip    []pointID
	// forgetful says that the record of notified alerts must be rebuilt too.
	forgetful bool

	// held is the input that waits for it. Only the partition's goroutine uses it.
	held []task

	built *series
	err   error
}

type rebuilds struct {
	queue   []*rebuild
	running bool
	done    chan []*rebuild
	// The checkpoint does not move on while any input is held.
	held, heldBytes int
}

func (p *partition) queueRebuild(s *series, through uint64) *rebuild {
	s.rebuild = &rebuild{name: s.name, config: s.config, through: through, skip: slices.Clone(s.memo.Skip)}
	p.rebuilds.queue = append(p.rebuilds.queue, s.rebuild)
	return s.rebuild
}

// rebuildFor rebuilds a series, and then handles t again.
func (p *partition) rebuildFor(ctx context.Context, s *series, t task, through uint64) {
	p.queueRebuild(s, through)
	p.hold(s, t)
	p.startRebuilds(ctx)
}

func (p *partition) hold(s *series, t task) {
	s.rebuild.held = append(s.rebuild.held, t)
	s.lack(t.Position)
	p.rebuilds.held++
	p.rebuilds.heldBytes += len(t.Body) + heldOverhead
}

func (p *partition) startRebuilds(ctx context.Context) {
	n := min(len(p.rebuilds.queue), seriesPerPass)
	if p.rebuilds.running || n == 0 {
		return
	}
	jobs := slices.Clone(p.rebuilds.queue[:n])
	p.rebuilds.queue, p.rebuilds.running = slices.Delete(p.rebuilds.queue, 0, n), true
	p.background.Go(func() {
		if err := p.pool.rebuilding.do(ctx, func() error { return p.runRebuilds(ctx, jobs) }); err != nil {
			p.fail(fmt.Errorf("reading retained input: %w", err))
			return
		}
		p.rebuilds.done <- jobs
	})
}

func (p *partition) runRebuilds(ctx context.Context, jobs []*rebuild) error {
	var names []string
	var through uint64
	for _, job := range jobs {
		names, through = append(names, job.name), max(through, job.through)
	}
	retained := map[string][]jetstream.Input{}
	err := p.pool.Conn.Retained(ctx, p.number, names, through, func(in jetstream.Input) {
		retained[in.Series] = append(retained[in.Series], in)
	})
	if err != nil {
		return err
	}
	for _, job := range jobs {
		inputs := slices.DeleteFunc(retained[job.name], func(in jetstream.Input) bool { return in.Seq > job.through })
		delete(retained, job.name)
		job.built, job.err = job.learn(ctx, inputs)
	}
	return context.Cause(ctx)
}

func (p *partition) finishRebuilds(ctx context.Context, jobs []*rebuild) error {
	p.rebuilds.running = false
	for _, job := range jobs {
		s := p.series[job.name]
		p.install(s, job)
		for _, t := range job.held {
			p.rebuilds.held--
			p.rebuilds.heldBytes -= len(t.Body) + heldOverhead
			if err := p.handle(ctx, t); err != nil {
				return err
			}
		}
	}
	p.startRebuilds(ctx)
	return nil
}

func (p *partition) install(s *series, job *rebuild) {
	s.rebuild, s.rebuiltFor, s.refusal = nil, job.through, job.err
	s.unsaved.urgent = true
	s.watchFrom(time.Now())
	switch {
	case errors.Is(job.err, errNothingRetained):
		if s.model != nil {
			return
		}
		fallthrough
	case job.err == nil:
		s.change(func() {
			fresh := job.built.memo
			if fresh.WarmBefore = s.memo.WarmBefore; !job.forgetful {
				fresh.Firing, fresh.Recent = s.memo.Firing, s.memo.Recent
			}
			s.model, s.memo = job.built.model, fresh
		})
		p.log.Info("series rebuilt from its retained measurements", "series", s.name, "points", job.built.unsaved.points)
	default:
		p.reportPanic(s, job.err)
		s.giveUp(job.err)
	}
}

// announce answers the command for which the series was rebuilt: with the
// forecast that it now makes, or with why it was not.
func (s *series) announce(r *reporter) {
	if s.refusal != nil {
		r.refuse(reasonCommand, s.refusal.Error(), r.in.Body)
		return
	}
	s.mu.Lock()
	status, _ := s.status()
	changes := s.resolveForgotten(status, r.in.Seq)
	s.summary = nil
	s.mu.Unlock()
	nan := math.NaN()
	result := online.Result{
		Origin: status.Last, Forecasts: status.Forecasts, WarmingUp: status.WarmingUp,
		Expected: online.Forecast{Value: nan}, Actual: nan, Error: nan, Score: nan, Threshold: nan,
	}
	for _, expert := range status.Experts {
		result.Weights = append(result.Weights, online.Weight{Model: expert.Model, Share: expert.Share})
	}
	r.forecast(&result, s.config.Unit, true)
	r.alerts(changes)
}

// survive rebuilds a series without the point that made it panic.
func (p *partition) survive(r *reporter, s *series, t task, point int, cause error) {
	p.reportPanic(s, cause)
	if len(s.memo.Skip) >= maxSkipped {
		s.giveUp(cause)
		s.cover(t.Position, 0)
		r.refuse(reasonFailed, s.memo.Failed, t.Body)
		return
	}
	s.change(func() { s.model, s.memo.Skip = nil, append(s.memo.Skip, pointID{t.Seq, point}) })
	t.reported = max(t.reported, point)
	p.rebuildFor(r.ctx, s, t, t.Seq-1)
}

func (p *partition) reportPanic(s *series, err error) {
	var stack []byte
	if panicked, ok := errors.AsType[*panicError](err); ok {
		stack = panicked.stack
	}
	p.pool.Metrics.SetAside("panic")
	p.log.Error("series set aside", "series", s.name, "error", err, "stack", string(stack))
}

func (s *series) giveUp(cause error) {
	s.unsaved.urgent = true
	s.change(func() {
		s.model, s.memo.Failed = nil, fmt.Sprintf("the series keeps failing (%v): change its models, or run immucast relearn %s", cause, s.name)
	})
}
