package partition

import (
	"context"
	"sync"
	"time"

	"github.com/immucast/immucast/internal/pause"
)

// turns lets only so many goroutines do a costly thing at once.
type turns chan struct{}

func (t turns) do(ctx context.Context, work func() error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
		return work()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// gently keeps the turn for a while after the work, which so gets a twelfth of
// the time at most and leaves the rest to measurements.
func (t turns) gently(ctx context.Context, work func() error) error {
	return t.do(ctx, func() error {
		began := time.Now()
		err := work()
		pause.For(ctx, min(11*time.Since(began), 100*time.Millisecond))
		return err
	})
}

// census counts the series of each partition. For those that other daemons
// run it is some seconds old, so a cluster may pass its limit slightly.
type census struct {
	mu     sync.Mutex
	counts map[int]int
	total  int
}

func (c *census) set(partition, count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.total += count - c.counts[partition]
	c.counts[partition] = count
}

func (c *census) admit(partition, limit int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.total >= limit {
		return false
	}
	c.total++
	c.counts[partition]++
	return true
}
