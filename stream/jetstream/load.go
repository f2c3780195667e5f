package jetstream

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// gatherFor is how long a pass waits for further partitions to join it.
const gatherFor = 100 * time.Millisecond

// loader reads the snapshots of all partitions that ask at about the same time
// in one pass. They lie mixed in the server's blocks, which a pass for each
// would load many times over.
type loader struct {
	// pass is held by the goroutine that reads.
	pass    sync.Mutex
	mu      sync.Mutex
	waiting map[int]*load
}

// load is one partition's part in a pass.
type load struct {
	ctx    context.Context
	claim  *Claim
	each   func(series string, snapshot []byte) error
	chunks map[string][]byte
	err    error
}

// Snapshots passes each series' snapshot to each, perhaps on another goroutine.
// One whose chunks are missing comes without them.
func (c *Claim) Snapshots(ctx context.Context, each func(series string, snapshot []byte) error) error {
	l, own := &c.conn.loader, &load{ctx: ctx, claim: c, each: each, chunks: map[string][]byte{}}
	l.mu.Lock()
	if l.waiting == nil {
		l.waiting = map[int]*load{}
	}
	l.waiting[c.partition] = own
	l.mu.Unlock()
	time.Sleep(gatherFor)

	l.pass.Lock()
	defer l.pass.Unlock()
	l.mu.Lock()
	var loads map[int]*load
	if l.waiting[c.partition] == own { // no pass has taken it along
		loads, l.waiting = l.waiting, nil
	}
	l.mu.Unlock()
	if loads != nil {
		c.conn.readSnapshots(loads)
	}
	return own.err
}

// readSnapshots goes on for as long as any of the loads is wanted.
func (c *Conn) readSnapshots(loads map[int]*load) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var wanted atomic.Int64
	wanted.Store(int64(len(loads)))
	s := selection{via: c.bulk, stream: stateStream}
	for partition, l := range loads {
		s.filters = append(s.filters, stateSubject(partition, ">"))
		defer context.AfterFunc(l.ctx, func() {
			if wanted.Add(-1) == 0 {
				cancel()
			}
		})()
	}
	err := c.scan(ctx, s, 1, math.MaxUint64, func(m stored) error {
		number, key, _ := strings.Cut(strings.TrimPrefix(m.Subject(), statePrefix), ".")
		partition, _ := strconv.Atoi(number)
		if l := loads[partition]; l.err == nil {
			l.err = l.take(key, m)
		}
		return nil
	})
	for _, l := range loads {
		l.err = cmp.Or(l.err, context.Cause(l.ctx), err)
	}
}

func (l *load) take(key string, m stored) error {
	if rest, ok := strings.CutPrefix(key, chunkKey); ok {
		series, _, _ := strings.Cut(rest, ".")
		l.chunks[key], l.claim.chunked[series] = m.Data(), true
	}
	series, ok := strings.CutPrefix(key, seriesKey)
	if !ok || l.ctx.Err() != nil {
		return nil
	}
	var generation string
	var count int
	if n, _ := fmt.Sscan(m.Headers().Get(chunksHeader), &generation, &count); n < 2 {
		return l.each(series, m.Data())
	}
	var parts [][]byte
	for n := range min(count, len(l.chunks)) {
		name := chunkName(series, generation, n)
		parts = append(parts, l.chunks[name])
		delete(l.chunks, name)
	}
	return l.each(series, slices.Concat(append(parts, m.Data())...))
}
