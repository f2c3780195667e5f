package jetstream

import (
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
)

// A snapshot is the message series.<name>. One that is too large for a message
// leaves its beginning in chunk.<name>.<generation>.<n>, which are written
// first, so that a crash leaves the previous snapshot whole.
const (
	seriesKey = "series."
	chunkKey  = "chunk."
	asideKey  = "aside."

	headerRoom = 4 << 10
)

func (c *Claim) chunkSize() int {
	return min(max(int(c.conn.bulk.Conn().MaxPayload()), 4*headerRoom), 1<<20) - headerRoom
}

// SaveSnapshot replaces a series' snapshot.
func (c *Claim) SaveSnapshot(ctx context.Context, series string, snapshot []byte) error {
	var first uint64
	header, generation, size := nats.Header{}, rand.Text(), c.chunkSize()
	for n := 0; len(snapshot) > size; n, snapshot = n+1, snapshot[size:] {
		seq, err := c.write(ctx, chunkName(series, generation, n), nil, snapshot[:size])
		if err != nil {
			return err
		}
		if n == 0 {
			first = seq
		}
		header.Set(chunksHeader, fmt.Sprint(generation, " ", n+1))
	}
	seq, err := c.write(ctx, seriesKey+series, header, snapshot)
	if err != nil {
		return err
	}
	if first != 0 {
		seq = first
	}
	// A purge cannot be fenced, but it spares all that is newer than this
	// snapshot. If it fails, the next one takes these chunks too.
	left := c.chunked[series] && c.conn.purge(ctx, stateStream, stateSubject(c.partition, chunkKey+series+".>"), seq) != nil
	c.chunked[series] = left || first != 0
	return nil
}

func chunkName(series, generation string, n int) string {
	return fmt.Sprintf("%s%s.%s.%d", chunkKey, series, generation, n)
}

// SetAside keeps a damaged snapshot for inspection, as far as one message holds it.
func (c *Claim) SetAside(ctx context.Context, series string, snapshot []byte) error {
	_, err := c.write(ctx, asideKey+series, nil, snapshot[:min(len(snapshot), c.chunkSize())])
	return err
}

// Snapshots passes each series' snapshot to each. One whose chunks are missing
// comes without them.
func (c *Claim) Snapshots(ctx context.Context, each func(series string, snapshot []byte) error) error {
	prefix := stateSubject(c.partition, "")
	chunks := map[string][]byte{}
	all := selection{via: c.conn.bulk, stream: stateStream, filters: []string{prefix + ">"}}
	return c.conn.scan(ctx, all, 1, math.MaxUint64, func(m stored) error {
		key := strings.TrimPrefix(m.Subject(), prefix)
		if rest, ok := strings.CutPrefix(key, chunkKey); ok {
			series, _, _ := strings.Cut(rest, ".")
			chunks[key], c.chunked[series] = m.Data(), true
		}
		series, ok := strings.CutPrefix(key, seriesKey)
		if !ok {
			return nil
		}
		var generation string
		var count int
		if n, _ := fmt.Sscan(m.Headers().Get(chunksHeader), &generation, &count); n < 2 {
			return each(series, m.Data())
		}
		var parts [][]byte
		for n := range min(count, len(chunks)) {
			name := chunkName(series, generation, n)
			parts = append(parts, chunks[name])
			delete(chunks, name)
		}
		return each(series, slices.Concat(append(parts, m.Data())...))
	})
}
