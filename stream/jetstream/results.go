package jetstream

import (
	"context"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nats-io/nats.go"
	js "github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/stream/wire"
)

// maxQuoted is how much of a refused message its rejection repeats.
const maxQuoted = 4 << 10

// Cause names a result by what it follows from, and so the same in a replay.
//
// Deprecated: only the daemon needs it.
type Cause struct {
	Input Position
	// Point counts through the message, and Nth through that point's results
	// of one kind.
	Point, Nth int
}

// Results stores the results of one partition, each exactly once, and those of
// a series in order. It is not safe for concurrent use, and is spent after an error.
//
// Deprecated: only the daemon needs it.
type Results struct {
	claim    *Claim
	pipeline pipeline
	prefix   string
	scratch  []byte
	// stored holds the ids of results that an earlier owner stored after its
	// last checkpoint. They follow from input up to storedThrough.
	stored        map[string]bool
	storedThrough uint64
}

// Results finds what was stored since a checkpoint, so as not to store it again.
func (c *Claim) Results(ctx context.Context, since Checkpoint) (*Results, error) {
	r := &Results{claim: c, pipeline: pipeline{conn: c.conn}, prefix: strconv.Itoa(c.partition) + ".", stored: map[string]bool{}}
	last, err := c.conn.newest(ctx, inputStream, partitionSubject(c.partition, "*"), allNamedInputs)
	if err != nil || last <= since.Done {
		return r, err
	}
	all := selection{via: c.conn.bulk, stream: outputStream, filters: []string{">"}, headersOnly: true}
	err = c.conn.scan(ctx, all, since.Output+1, math.MaxUint64, func(m stored) error {
		id := m.Headers().Get(js.MsgIDHeader)
		if rest, ours := strings.CutPrefix(id, r.prefix); ours {
			seqText, _, _ := strings.Cut(rest, ".")
			seq, _ := strconv.ParseUint(seqText, 10, 64)
			r.stored[id], r.storedThrough = true, max(r.storedThrough, min(seq, last))
		}
		return nil
	})
	return r, err
}

// Forecast stores a forecast message.
func (r *Results) Forecast(ctx context.Context, cause Cause, m *wire.ForecastMessage) error {
	r.scratch = m.AppendJSON(r.scratch[:0])
	return r.store(ctx, ForecastSubject+m.Series, cause, 'f', r.scratch)
}

// Revision stores a new value for an older period.
func (r *Results) Revision(ctx context.Context, cause Cause, m wire.RevisionMessage) error {
	body, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return r.store(ctx, RevisionSubject+m.Series, cause, 'v', body)
}

// Alert stores a change of an alert.
func (r *Results) Alert(ctx context.Context, cause Cause, m wire.AlertMessage) error {
	body, err := json.Marshal(m)
	if err != nil {
		return err
	}
	if m.History {
		return r.store(ctx, PastAlertSubject+m.Series, cause, 'a', body)
	}
	return r.store(ctx, AlertSubject+m.Series, cause, 'a', body)
}

// Reject stores a rejection.
func (r *Results) Reject(ctx context.Context, cause Cause, m wire.RejectedMessage) error {
	subject, body := rejection(m)
	return r.store(ctx, subject, cause, 'r', body)
}

func rejection(m wire.RejectedMessage) (subject string, body []byte) {
	m.Message = m.Message[:min(len(m.Message), maxQuoted)]
	body, _ = json.Marshal(m) // only strings and an integer
	unfit := func(r rune) bool { return r == '*' || r == '>' || r == utf8.RuneError || !unicode.IsPrint(r) }
	if m.Series == "" || len(m.Series) > 256 || strings.ContainsFunc(m.Series, unfit) {
		return RejectedSubject + "_", body
	}
	return RejectedSubject + m.Series, body
}

func (r *Results) store(ctx context.Context, subject string, cause Cause, kind byte, body []byte) error {
	id := append(make([]byte, 0, 64), r.prefix...)
	id = append(strconv.AppendUint(id, cause.Input.Seq, 10), '.')
	id = append(strconv.AppendInt(id, cause.Input.Stored.UnixNano(), 36), '.')
	id = append(strconv.AppendInt(id, int64(cause.Point), 10), kind)
	id = strconv.AppendInt(id, int64(cause.Nth), 10)
	if r.stored[string(id)] {
		return nil
	}
	if err := r.claim.confirm(ctx, trustFor); err != nil {
		return err
	}
	return r.pipeline.publish(ctx, subject, string(id), nats.Header{}, body)
}

// Flush waits until every result is stored.
func (r *Results) Flush(ctx context.Context) error {
	err := r.pipeline.flush(ctx)
	r.claim.conn.noteOutput(r.pipeline.newest)
	return err
}

// Mark returns a sequence of the output stream that lies before every result
// of input after done. There is none while an earlier owner is still ahead.
func (r *Results) Mark(done uint64) (output uint64, ok bool) {
	if done < r.storedThrough {
		return 0, false
	}
	r.stored = nil
	return r.claim.conn.outputMark.Load(), true
}

func (c *Conn) noteOutput(seq uint64) {
	for mark := c.outputMark.Load(); mark < seq && !c.outputMark.CompareAndSwap(mark, seq); {
		mark = c.outputMark.Load()
	}
}

// ForecastSpan returns the sequences of a series' oldest forecast message and
// of its newest forecast or revision, or zeros.
func (c *Conn) ForecastSpan(ctx context.Context, series string) (first, last uint64, err error) {
	oldest, err := c.next(ctx, outputStream, ForecastSubject+series, 1)
	if err != nil {
		return 0, 0, err
	}
	last, err = c.newest(ctx, outputStream, ForecastSubject+series, RevisionSubject+series)
	return oldest.Sequence, last, err
}

// Forecasts passes to each a series' forecast messages with from <= sequence <= to.
func (c *Conn) Forecasts(ctx context.Context, series string, from, to uint64, each func(body []byte)) error {
	s := selection{via: c.bulk, stream: outputStream, filters: []string{ForecastSubject + series}}
	return c.scan(ctx, s, from, to, func(m stored) error {
		each(m.Data())
		return nil
	})
}

// Measured is [Conn.Forecasts], with the series' revisions in their places.
func (c *Conn) Measured(ctx context.Context, series string, from, to uint64, each func(body []byte, revision bool)) error {
	s := selection{via: c.bulk, stream: outputStream, filters: []string{ForecastSubject + series, RevisionSubject + series}}
	return c.scan(ctx, s, from, to, func(m stored) error {
		each(m.Data(), strings.HasPrefix(m.Subject(), RevisionSubject))
		return nil
	})
}
