// Package partition runs the series. Each partition of the input stream has one
// goroutine, which takes a message, gives its points to their series, and
// stores what follows. All that changes a series is a message in that stream,
// so replaying it after a crash gives the same results.
package partition

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

const (
	// tick is how often a partition checkpoints and looks for work that is due.
	tick = 500 * time.Millisecond
	// A partition that is told to stop takes snapshots for up to snapshotGrace,
	// and is cut off after stopGrace. Replay covers whatever is left.
	snapshotGrace = 5 * time.Second
	stopGrace     = 8 * time.Second
)

var errReconfigured = errors.New("the configuration of its series has changed")

type partition struct {
	pool    *Pool
	number  int
	log     *slog.Logger
	claim   *jetstream.Claim
	results *jetstream.Results
	config  *config.Config
	started time.Time

	// mu lets other goroutines read the map, which only the partition's changes.
	mu     sync.RWMutex
	series map[string]*series
	// dormant series have a snapshot, but match no block of the configuration.
	dormant []string

	// at is the newest input taken. Input up to replayed had its results stored
	// before this partition was loaded.
	at       jetstream.Position
	replayed uint64
	points   []wire.Point
	saver    saver
	rebuilds rebuilds

	// background holds the goroutines that end with run.
	background sync.WaitGroup
	fail       context.CancelCauseFunc

	caughtUp atomic.Bool
	// behind counts the input that waits, and turned is when the loop last came
	// round. Times are in Unix nanoseconds.
	behind, behindSince, turned atomic.Int64
}

// run takes input until stop ends, and then saves what it can.
func (p *partition) run(stop context.Context) error {
	ctx, fail := context.WithCancelCause(context.WithoutCancel(stop))
	p.fail = fail
	defer p.background.Wait()
	defer fail(nil)
	defer context.AfterFunc(stop, func() { time.AfterFunc(stopGrace, func() { fail(nil) }) })()

	inputs, from := make(chan jetstream.Input, 16), p.at
	p.background.Go(func() { fail(p.pool.Conn.Follow(ctx, p.number, from, inputs)) })
	p.background.Go(func() { fail(p.claim.Keep(ctx)) })

	for ticks := time.Tick(tick); ; {
		open := inputs
		if p.pool.Paused() || p.rebuilds.heldBytes > maxHeldBytes {
			open = nil
		}
		var err error
		select {
		case in := <-open:
			err = p.take(ctx, in)
		case built := <-p.rebuilds.done:
			err = p.finishRebuilds(ctx, built)
		case <-p.saver.done:
			p.saver.busy = false
			err = p.saveNext(ctx, false)
		case now := <-ticks:
			if open == nil {
				p.behind.Store(max(p.behind.Load(), int64(len(inputs))))
			}
			err = p.tend(ctx, now)
		case <-stop.Done():
			return p.close(ctx)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		if err != nil {
			return err
		}
	}
}

func (p *partition) take(ctx context.Context, in jetstream.Input) error {
	p.at = in.Position
	p.behind.Store(int64(in.Behind))
	p.behindSince.Store(in.Stored.UnixNano())
	if in.Series == "" {
		if !p.caughtUp.Swap(true) && p.at.Seq == p.saver.saved.Done {
			p.pool.progressed(p.number) // there is nothing to store
		}
		return nil
	}
	return p.handle(ctx, task{Input: in})
}

// tend does what is due by the clock.
func (p *partition) tend(ctx context.Context, now time.Time) error {
	p.turned.Store(now.UnixNano())
	if c := p.pool.Config(); c != p.config {
		if p.affectedBy(c) {
			return cmp.Or(p.close(ctx), errReconfigured)
		}
		p.config = c
	}
	p.startRebuilds(ctx)
	if p.caughtUp.Load() {
		p.reportOverdue(ctx, now)
		p.startWarmups(ctx)
	}
	if p.at.Seq >= p.replayed { // a replay has better uses for the time
		p.findDueSnapshots(now)
	}
	return p.saveNext(ctx, true)
}

// affectedBy reports whether a series would be set up differently under c. The
// partition is then loaded again, just as after a restart.
func (p *partition) affectedBy(c *config.Config) bool {
	for name, s := range p.series {
		if block, ok := c.Match(name); !ok || !reflect.DeepEqual(block.Config, s.config) {
			return true
		}
	}
	for _, name := range p.dormant {
		if _, ok := c.Match(name); ok {
			return true
		}
	}
	return false
}

// release frees the memory of a partition that has stopped, which its successor
// needs. Its series' summaries go on being shown meanwhile.
func (p *partition) release() {
	p.caughtUp.Store(false)
	p.turned.Store(0)
	for _, s := range p.series {
		s.mu.Lock()
		s.summarize()
		s.model = nil
		s.mu.Unlock()
	}
}

func (p *partition) add(s *series) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.series[s.name] = s
}
