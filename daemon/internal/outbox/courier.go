package outbox

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/internal/delivery"
	"github.com/immucast/immucast/internal/pause"
)

const (
	firstPause    = 100 * time.Millisecond
	longestPause  = 10 * time.Second
	maxRetryAfter = 10 * time.Minute
	refreshEvery  = 30 * time.Second
	logEvery      = time.Minute
	// refusalShown is how long a refusal spoils the health of a sink that has
	// nothing more to deliver, and so no way to redeem itself.
	refusalShown = 10 * time.Minute
	// stopGrace lets a request finish after a stop, so that it is not repeated.
	stopGrace = 3 * time.Second
)

// errNotYet is a refresh that has nothing to go on, through no fault of the sink.
var errNotYet = errors.New("the firing alerts are not known yet")

// courier feeds one sink. All retrying is here.
type courier struct {
	sink
	stream  jetstream.Stream
	metrics *metrics.Metrics
	log     *slog.Logger

	refreshDue, loggedAt, refusedAt time.Time

	mu      sync.Mutex
	problem error
}

func (c *courier) run(ctx context.Context) {
	defer c.setProblem(nil) // it is the next daemon's to report
	c.refreshDue = time.Time{}
	for retry := (backoff{}); ; {
		err := c.carry(ctx, &retry)
		if ctx.Err() != nil {
			return
		}
		c.log.Debug("cannot read the output stream", "error", err)
		if !retry.wait(ctx, 0) {
			return
		}
	}
}

// carry delivers batch after batch, until NATS fails or ctx ends.
func (c *courier) carry(ctx context.Context, retry *backoff) error {
	consumer, err := c.consumer(ctx)
	if err != nil {
		return err
	}
	for q := newQueue(c.stream, consumer, c.batchSize); ctx.Err() == nil; *retry = (backoff{}) {
		if !c.refusedAt.IsZero() && time.Since(c.refusedAt) > refusalShown {
			c.refusedAt = time.Time{}
			c.setProblem(nil)
		}
		c.refreshIfDue(ctx)
		b, err := q.next(ctx)
		if err != nil {
			return err
		}
		if b != nil && c.deliver(ctx, b.messages) {
			if err := q.ack(ctx, b); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// deliver tries until the sink accepts or refuses a batch, and returns false
// if ctx ends first.
func (c *courier) deliver(ctx context.Context, messages []message) bool {
	graceful, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(stopGrace, cancel) })()

	try := c.prepare(messages)
	for retry := (backoff{}); ; {
		err := try(graceful)
		answer := new(delivery.Error)
		if err == nil || errors.As(err, &answer) && answer.Refused > 0 {
			dropped := min(answer.Refused, len(messages))
			c.metrics.Delivered(c.kind, len(messages)-dropped)
			c.metrics.Dropped(c.kind, dropped)
			if err != nil {
				c.refusedAt = time.Now()
			}
			c.report(err, "the sink refused output for good", "refused", answer.Refused)
			return true
		}
		if ctx.Err() != nil {
			return false
		}
		c.metrics.DeliveryFailed(c.kind)
		c.report(err, "cannot deliver; output waits in the stream")
		if !retry.wait(ctx, min(answer.RetryAfter, maxRetryAfter)) {
			return false
		}
	}
}

// refreshIfDue runs between batches, so that it cannot overtake the news that
// an alert has resolved.
func (c *courier) refreshIfDue(ctx context.Context) {
	if c.refresh == nil || time.Now().Before(c.refreshDue) {
		return
	}
	err := c.refresh(ctx)
	if errors.Is(err, errNotYet) || ctx.Err() != nil {
		return
	}
	c.refreshDue = time.Now().Add(refreshEvery)
	if err != nil {
		c.metrics.DeliveryFailed(c.kind)
	}
	c.report(err, "cannot refresh the firing alerts")
}

// report keeps an attempt's outcome for Status. It logs a failure when it
// begins and then once a minute, and logs its end.
func (c *courier) report(err error, text string, args ...any) {
	switch wasFailing := c.setProblem(err); {
	case err != nil && (!wasFailing || time.Since(c.loggedAt) > logEvery):
		c.loggedAt = time.Now()
		c.log.Error(text, append(args, "error", err)...)
	case err == nil && wasFailing:
		c.log.Info("delivering again")
	}
}

func (c *courier) setProblem(err error) (hadOne bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	hadOne, c.problem = c.problem != nil, err
	return hadOne
}

// backoff doubles its pause, with jitter. The zero value starts afresh.
type backoff struct{ last time.Duration }

// wait returns false if ctx ends first.
func (b *backoff) wait(ctx context.Context, atLeast time.Duration) bool {
	b.last = min(max(2*b.last, firstPause), longestPause)
	return pause.For(ctx, max(atLeast, b.last/2+rand.N(b.last/2)))
}
