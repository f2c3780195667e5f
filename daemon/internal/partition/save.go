package partition

import (
	"cmp"
	"context"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"github.com/immucast/immucast/stream/jetstream"
)

// A snapshot costs far more than a point, so it is taken only now and then, and
// replay covers the points since. Each series stretches these limits by its
// own factor from 1 to 2, which spreads the snapshots out.
const (
	// bytesPerPoint bounds what snapshots write for each point learned.
	bytesPerPoint = 16 << 10
	fewestPoints  = 24
	// backlogFactor is how much longer snapshots wait while input does.
	backlogFactor = 32
	// maxUnsavedAge bounds how far back a replay starts.
	maxUnsavedAge = 12 * time.Hour

	// maxOutputScan is how far the output stream may move on before an idle
	// partition notes it, to keep the scan after a crash short.
	maxOutputScan = 2000
)

// unsaved is what a series has learned since its snapshot.
type unsaved struct {
	// from is the oldest input that the snapshot lacks, or zero.
	from   jetstream.Position
	points int
	// urgent says that replaying it would be slow, as it holds a rebuild.
	urgent bool
}

// saver writes a partition's state in the background, one batch at a time. The
// order is: results, then what refers to them.
type saver struct {
	busy  bool
	done  chan struct{}
	saved jetstream.Checkpoint
	// born holds empty records for new series. Once the checkpoint is past a
	// series' first point, they tell a replay that it was admitted.
	born   []record
	due    []*series
	buffer []byte
}

func (p *partition) findDueSnapshots(now time.Time) {
	p.saver.due = p.saver.due[:0]
	age := min(maxUnsavedAge, p.config.NATS.Retention/2)
	backlog := 1
	if p.behind.Load() > 0 {
		backlog = backlogFactor
	}
	for name, s := range p.series {
		if s.unsaved.from.Seq == 0 {
			continue
		}
		stretch := 1 + float64(crc32.ChecksumIEEE([]byte(name)))/(1<<32)
		points := backlog * max(fewestPoints, s.recordSize/bytesPerPoint)
		if s.unsaved.urgent || float64(s.unsaved.points) >= stretch*float64(points) ||
			float64(now.Sub(s.unsaved.from.Stored)) >= stretch*float64(age) {
			p.saver.due = append(p.saver.due, s)
		}
	}
	sortByAge(p.saver.due)
}

func sortByAge(all []*series) {
	slices.SortFunc(all, func(a, b *series) int { return cmp.Compare(a.unsaved.from.Seq, b.unsaved.from.Seq) })
}

// saveNext starts to write the next snapshot that is due, and the checkpoint
// if that is asked for or the snapshot needs it.
func (p *partition) saveNext(ctx context.Context, checkpoint bool) error {
	if p.saver.busy {
		return nil
	}
	if p.pool.Paused() {
		p.saver.due = nil
	}
	write, err := p.prepareSave(ctx, checkpoint, true)
	if write == nil {
		return err
	}
	p.saver.busy = true
	p.background.Go(func() {
		if err := write(); err != nil {
			p.fail(err)
			return
		}
		p.pool.progressed(p.number)
		p.saver.done <- struct{}{}
	})
	return nil
}

// prepareSave returns the writes to make next, or nil if there are none.
func (p *partition) prepareSave(ctx context.Context, checkpoint, gently bool) (write func() error, err error) {
	var next *series
	for next == nil && len(p.saver.due) > 0 {
		if s := p.saver.due[0]; s.rebuild == nil && s.unsaved.from.Seq != 0 {
			next = s
		}
		p.saver.due = p.saver.due[1:]
	}
	if next == nil {
		p.saver.buffer = nil
	}
	if err := p.results.Flush(ctx); err != nil {
		return nil, err
	}
	born, point := p.saver.born, p.saver.saved
	if checkpoint || next != nil && next.covered > point.Seen.Seq {
		point = p.checkpoint()
	}
	moved := point != p.saver.saved
	if !moved && next == nil && len(born) == 0 {
		return nil, nil
	}
	p.saver.born, p.saver.saved = nil, point
	var snapshot record
	if next != nil {
		snapshot = p.snapshot(next)
	}
	return func() error {
		for _, r := range born {
			if err := p.claim.SaveSnapshot(ctx, r.name, r.data); err != nil {
				return err
			}
		}
		if moved {
			if err := p.claim.SaveCheckpoint(ctx, point); err != nil {
				return err
			}
		}
		if next == nil {
			return nil
		}
		save := func() error { return p.claim.SaveSnapshot(ctx, snapshot.name, snapshot.data) }
		if gently {
			return p.pool.saving.gently(ctx, save)
		}
		return save()
	}, nil
}

// checkpoint says how far the partition has got, given that its results are
// flushed and the snapshots taken so far are written.
func (p *partition) checkpoint() jetstream.Checkpoint {
	point := p.saver.saved
	if p.at.Seq > point.Seen.Seq {
		point.Seen = p.at
	}
	if p.at.Seq >= point.Done && p.rebuilds.held == 0 {
		if mark, ok := p.results.Mark(p.at.Seq); ok && (p.at.Seq > point.Done || mark-point.Output > maxOutputScan) {
			point.Done, point.Output = p.at.Seq, mark
		}
	}
	point.Floor, point.Series = min(p.at.Seq, point.Done), len(p.series)
	for _, s := range p.series {
		if from := s.unsaved.from.Seq; from != 0 {
			point.Floor = min(point.Floor, from-1)
		}
	}
	return point
}

func (p *partition) snapshot(s *series) record {
	s.mu.Lock()
	err := guard(func() { p.saver.buffer = s.appendRecord(p.saver.buffer[:0]) })
	s.mu.Unlock()
	if err != nil {
		p.reportPanic(s, err)
		s.giveUp(err)
		p.saver.buffer = s.appendRecord(p.saver.buffer[:0])
	}
	s.unsaved, s.recordSize = unsaved{}, len(p.saver.buffer)
	return record{s.name, p.saver.buffer}
}

// close saves as many snapshots as there is time for, and the checkpoint.
func (p *partition) close(ctx context.Context) error {
	if p.saver.busy {
		select {
		case <-p.saver.done:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	p.saver.due = slices.Collect(maps.Values(p.series))
	sortByAge(p.saver.due)
	for deadline := time.Now().Add(snapshotGrace); ; {
		if time.Now().After(deadline) || p.pool.Paused() {
			p.saver.due = nil
		}
		last := len(p.saver.due) == 0
		write, err := p.prepareSave(ctx, last, false)
		if write != nil {
			err = write()
		}
		if err != nil || last {
			return err
		}
	}
}
