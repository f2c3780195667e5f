package partition

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/internal/pause"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
)

// Env is what partitions run on.
type Env struct {
	Conn *jetstream.Conn
	// Config returns the one in force, and the same pointer until it changes.
	Config func() *config.Config
	// Paused reports whether there is no room for results.
	Paused  func() bool
	Metrics *metrics.Metrics
	Log     *slog.Logger
	// Lead does, until its context ends, what only one daemon should. That is
	// the one that has partition 0.
	Lead func(context.Context)
}

// Pool runs this daemon's share of the partitions.
type Pool struct {
	Env
	census                      census
	saving, rebuilding, warming turns
	changed                     chan struct{}
	database                    database
	warmupErrors                sync.Map // by series

	mu sync.Mutex
	// wanted are the partitions that this daemon should run; nil until that is known.
	wanted []int
	// running holds how to stop each that it does.
	running map[int]context.CancelFunc
	// loaded serves readers. A partition stays in it while it is loaded again.
	loaded  map[int]*partition
	failing map[int]failure
	loss    failure
}

type failure struct {
	err   error
	since time.Time
}

// NewPool returns a pool that has no partitions until it runs.
func NewPool(env Env) *Pool {
	return &Pool{
		Env: env, census: census{counts: map[int]int{}}, changed: make(chan struct{}, 1),
		saving:     make(turns, 1),
		rebuilding: make(turns, max(1, min(4, runtime.GOMAXPROCS(0)/2))), warming: make(turns, 2),
		running: map[int]context.CancelFunc{}, loaded: map[int]*partition{}, failing: map[int]failure{},
	}
}

// Run takes up and hands over partitions as daemons come and go, until ctx ends
// or a snapshot turns out to be from a newer version.
func (pool *Pool) Run(ctx context.Context, peers *jetstream.Peers) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var told []int
	for leaving := false; ; {
		done := ctx.Done()
		if leaving {
			done = nil
		} else if others, sure := peers.Others(); sure {
			pool.balance(ctx, peers.ID(), others, fail)
		}
		pool.mu.Lock()
		holds := slices.Sorted(maps.Keys(pool.running))
		pool.mu.Unlock()
		if leaving || !slices.Equal(holds, told) {
			peers.Hold(holds, leaving)
			told = holds
		}
		if leaving && len(holds) == 0 {
			if err := context.Cause(ctx); errors.Is(err, online.ErrNewerSnapshot) {
				return err
			}
			return nil
		}
		changed := peers.Changed()
		if leaving {
			changed = nil
		}
		select {
		case <-changed:
		case <-pool.changed:
		case <-done:
			leaving = true
		}
	}
}

func (pool *Pool) signal() {
	select {
	case pool.changed <- struct{}{}:
	default:
	}
}

// balance stops the partitions that are now another's, and starts its own once
// no other daemon holds them.
func (pool *Pool) balance(ctx context.Context, self string, others []jetstream.Peer, fail context.CancelCauseFunc) {
	daemons, held := []string{self}, map[int]bool{}
	for _, peer := range others {
		if !peer.Leaving {
			daemons = append(daemons, peer.ID)
		}
		for _, number := range peer.Holds {
			held[number] = true
		}
	}
	pool.mu.Lock()
	defer pool.mu.Unlock()
	pool.wanted = []int{}
	for number, owner := range assign(pool.Conn.Partitions(), daemons) {
		stop, running := pool.running[number]
		if owner == self {
			pool.wanted = append(pool.wanted, number)
		}
		switch {
		case running && owner != self:
			stop()
		case running:
		case owner != self || held[number]:
			delete(pool.loaded, number)
			delete(pool.failing, number)
		default:
			ctx, stop := context.WithCancel(ctx)
			pool.running[number] = stop
			go func() {
				defer stop()
				pool.ended(ctx, number, pool.own(ctx, number, self), fail)
			}()
		}
	}
}

// own runs a partition until it is stopped or fails. After a failure it is
// simply taken up again, as after a crash.
func (pool *Pool) own(ctx context.Context, number int, self string) error {
	claim, err := pool.Conn.Claim(ctx, number, self)
	if err != nil {
		return err
	}
	if number == 0 {
		var leading sync.WaitGroup
		ctx, resign := context.WithCancel(ctx)
		leading.Go(func() { pool.Lead(ctx) })
		defer leading.Wait()
		defer resign()
	}
	for {
		p, err := pool.load(ctx, number, claim)
		if err != nil {
			return err
		}
		pool.mu.Lock()
		pool.loaded[number] = p
		pool.mu.Unlock()
		p.log.Debug("partition loaded", "series", len(p.series), "replay_after", p.at.Seq)
		err = p.run(ctx)
		p.release()
		if !errors.Is(err, errReconfigured) {
			return err
		}
	}
}

func (pool *Pool) ended(ctx context.Context, number int, err error, fail context.CancelCauseFunc) {
	switch {
	case errors.Is(err, online.ErrNewerSnapshot):
		fail(err)
	case ctx.Err() != nil:
	case errors.Is(err, jetstream.ErrFenced):
		pool.Log.Warn("partition lost to another daemon", "partition", number)
		pause.For(ctx, time.Second)
	default:
		pool.Log.Warn("partition stopped; it will start again from its checkpoint", "partition", number, "error", err)
		pool.mu.Lock()
		f, known := pool.failing[number]
		if f.err = err; !known {
			f.since = time.Now()
		}
		pool.failing[number] = f
		pool.mu.Unlock()
		pause.For(ctx, time.Second)
	}
	pool.mu.Lock()
	delete(pool.running, number)
	pool.mu.Unlock()
	pool.signal()
}

func (pool *Pool) reportLoss(err error) {
	pool.Log.Error("stored data is missing", "error", err)
	pool.mu.Lock()
	defer pool.mu.Unlock()
	pool.loss = failure{err, time.Now()}
}

// Survey reads every partition's checkpoint, to count the series that run
// elsewhere. It returns the oldest input that any partition still needs.
func (pool *Pool) Survey(ctx context.Context) (needed uint64, err error) {
	for number := range pool.Conn.Partitions() {
		point, err := pool.Conn.Checkpoint(ctx, number)
		if err != nil {
			return 0, err
		}
		pool.mu.Lock()
		if pool.running[number] == nil {
			pool.census.set(number, point.Series)
		}
		pool.mu.Unlock()
		if number == 0 || point.Floor+1 < needed {
			needed = point.Floor + 1
		}
	}
	return needed, nil
}
