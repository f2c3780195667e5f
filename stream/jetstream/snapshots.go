package jetstream

import (
	"context"
	"crypto/rand"
	"fmt"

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
