package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/daemon/internal/outbox"
	"github.com/immucast/immucast/daemon/internal/partition"
	"github.com/immucast/immucast/daemon/internal/view"
)

// The health checks whose state is kept in troubles.
const (
	troubleNATS    = "nats"
	troubleConfig  = "config"
	troubleSources = "sources"
	troubleCapture = "capture"
)

// maxSinkAge is how long a message may wait for a sink that reports no error.
const maxSinkAge = 5 * time.Minute

// troubles holds what is wrong at present, and logs when each begins and ends.
type troubles struct {
	log    *slog.Logger
	mu     sync.Mutex
	byName map[string]error
}

func (t *troubles) set(name string, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch was := t.byName[name]; {
	case was == nil && err != nil:
		t.log.Error("check failing", "check", name, "error", err)
	case was != nil && err == nil && name != troubleConfig:
		t.log.Info("check passing again", "check", name)
	}
	if t.byName == nil {
		t.byName = map[string]error{}
	}
	t.byName[name] = err
}

func (t *troubles) get(name string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byName[name]
}

var errNoNATS = errors.New("not connected to NATS")

func check(name string, impact view.Impact, err error) view.Check {
	if err != nil {
		return view.Check{Name: name, Impact: impact, Detail: err.Error()}
	}
	return view.Check{Name: name, Impact: impact, OK: true}
}

func (d *daemon) checks() []view.Check {
	e, nats := d.engine.Load(), d.troubles.get(troubleNATS)
	if e == nil {
		return []view.Check{check(troubleNATS, view.Unready, cmp.Or(nats, errNoNATS))}
	}
	if !e.conn.Connected() {
		nats = errNoNATS
	}
	health := e.health()
	checks := []view.Check{
		check(troubleNATS, view.Unready, nats),
		check("partitions", view.Unready, health.Starting),
		check("progress", view.Unhealthy, e.stall()),
		check("storage", view.Unready, e.keeper.Short()),
		check("data", view.Degraded, health.Lost),
		check(troubleConfig, view.Degraded, d.troubles.get(troubleConfig)),
		check(troubleSources, view.Degraded, d.troubles.get(troubleSources)),
		check(troubleCapture, view.Degraded, d.troubles.get(troubleCapture)),
		check("permissions", view.Degraded, e.conn.Denied()),
		check("weather", view.Degraded, e.weather.Problem()),
		check("warmup", view.Degraded, health.Warmup),
	}
	for _, sink := range e.sinkStatus() {
		if sink.Err == nil && sink.Age > maxSinkAge {
			sink.Err = fmt.Errorf("%d messages wait, the oldest for %v", sink.Depth, sink.Age.Round(time.Second))
		}
		checks = append(checks, check(sink.Name, view.Degraded, sink.Err))
	}
	return checks
}

func (e *engine) health() partition.Health { return e.pool.Health(e.member.Wanted()) }

// stall says why a restart is called for, if it is. None would bring back an
// external NATS, but one does make the embedded server recover its files.
func (e *engine) stall() error {
	health := e.health()
	if e.server == nil {
		return health.Stalled
	}
	return cmp.Or(health.Stalled, health.Failing)
}

func (d *daemon) progressing() bool {
	e := d.engine.Load()
	return e == nil || e.stall() == nil
}

func (e *engine) sinkStatus() []outbox.Status {
	if sinks := e.sinks.Load(); sinks != nil {
		return *sinks
	}
	return nil
}

func (d *daemon) sample() metrics.Sample {
	s := metrics.Sample{Checks: d.checks(), Series: map[view.State]int{}, Firing: map[string]int{}, Outboxes: map[string]metrics.Backlog{}}
	e := d.engine.Load()
	if e == nil {
		return s
	}
	health := e.health()
	s.Owned, s.Partitions, s.Lag = health.Owned, e.conn.Partitions(), health.Lag
	s.Inputs, s.InputFaults = e.pool.Inputs(), map[string]int{}
	for series := range e.pool.Briefs {
		s.Series[series.State]++
		for _, input := range series.InputFaults {
			s.InputFaults[input.Fault]++
		}
		for _, alert := range series.Alerts {
			s.Firing[alert.Kind]++
		}
	}
	for _, sink := range e.sinkStatus() {
		sum := s.Outboxes[sink.Sink]
		s.Outboxes[sink.Sink] = metrics.Backlog{Messages: sum.Messages + sink.Depth, Age: max(sum.Age, sink.Age)}
	}
	return s
}
