package partition

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/immucast/immucast/daemon/internal/runner"
	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/internal/pause"
	"github.com/immucast/immucast/stream/jetstream"
)

// The server says how many messages wait, but one may hold thousands of points.
// So while a partition is behind, a second reader runs ahead and counts them.
const (
	countEvery = 250 * time.Millisecond
	// countAfter is how far behind single points may be before it is worth that:
	// it takes a tenth of the CPU from a fleet whose points all come at once.
	countAfter = 10 * time.Second
	// maxCounted bounds the messages counted. Any other is taken for one point.
	maxCounted = 1 << 20
)

// waiting is some messages, their points, and when the oldest was stored.
type waiting struct {
	seq              uint64
	messages, points int
	since            time.Time
}

// lag is what a partition has yet to learn. It is safe for concurrent use.
type lag struct {
	// relearning counts the series that are being rebuilt, and toRelearn the
	// points that have been read for them.
	relearning, toRelearn atomic.Int64

	mu sync.Mutex
	// taken is the newest message that the loop has, and has no messages once it
	// is handled. behind counts those known to follow it.
	taken  waiting
	behind int
	// stopped says that the loop is not reading.
	stopped bool
	counted []waiting
	held    map[*rebuild]waiting
}

// take notes the message that the loop is about to handle, and finish that it has.
func (l *lag) take(in jetstream.Input, points, buffered int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.taken, l.behind = waiting{in.Seq, 1, points, in.Stored}, max(int(in.Behind), buffered)
	for len(l.counted) > 0 && l.counted[0].seq <= in.Seq {
		l.counted = l.counted[1:]
	}
}

func (l *lag) finish() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.taken.messages, l.taken.points = 0, 0
}

func (l *lag) setStopped(stopped bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stopped = stopped
}

// idle reports whether no input is known to wait for the loop.
func (l *lag) idle() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.behind == 0 && len(l.counted) == 0
}

func (l *lag) hold(job *rebuild, m *runner.Message) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.held == nil {
		l.held = map[*rebuild]waiting{}
	}
	w := l.held[job]
	l.held[job] = waiting{messages: w.messages + 1, points: w.points + runner.CountPoints(m), since: cmp.Or(w.since, m.Stored)}
}

func (l *lag) release(job *rebuild) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.held, job)
}

func (l *lag) report(now time.Time) view.Lag {
	l.mu.Lock()
	defer l.mu.Unlock()
	total := view.Lag{Relearning: int(l.relearning.Load()), RelearnPoints: int(l.toRelearn.Load())}
	add := func(w waiting) {
		if w.messages > 0 {
			total.Add(view.Lag{Messages: w.messages, Points: w.points, Seconds: now.Sub(w.since).Seconds()})
		}
	}
	add(l.taken)
	for _, w := range l.counted {
		add(w)
	}
	rest := l.behind - len(l.counted)
	add(waiting{messages: rest, points: rest, since: l.taken.since})
	for _, w := range l.held {
		add(w)
	}
	return total
}

// uncounted returns the sequence after which to count, if that is called for.
func (l *lag) uncounted(now time.Time) (after uint64, needed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if after = l.taken.seq; len(l.counted) > 0 {
		after = l.counted[len(l.counted)-1].seq
	}
	late := l.taken.messages+l.behind > 0 && now.Sub(l.taken.since) > countAfter
	return after, len(l.counted) < maxCounted && (l.stopped || late || l.taken.points > 1)
}

func (l *lag) count(w waiting) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if w.seq > l.taken.seq && len(l.counted) < maxCounted {
		l.counted = append(l.counted, w)
	}
}

// countWaiting runs the second reader until ctx ends. What a replay repeats is not counted.
func (p *partition) countWaiting(ctx context.Context) {
	for pause.For(ctx, countEvery) {
		if after, needed := p.lag.uncounted(time.Now()); needed {
			_ = p.pool.Conn.Waiting(ctx, p.number, max(after, p.replayed), func(in jetstream.Input) { // the loop reports an outage
				p.lag.count(waiting{in.Seq, 1, runner.CountPoints(newMessage(in)), in.Stored})
			})
		}
	}
}
