package jetstream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	js "github.com/nats-io/nats.go/jetstream"
)

// maxUnacknowledged is how many messages one pipeline has on their way.
const maxUnacknowledged = 256

// errFull says that input is refused for want of space.
var errFull = errors.New("the daemon's storage is full, so it takes no input: see its /healthz")

// pipeline publishes without waiting for each acknowledgement. A message that
// gets none is sent again, and its id keeps the server from storing it twice.
//
// A series, which is a subject's last word, has one message on its way at a
// time: a second would overtake the first if that were lost.
type pipeline struct {
	conn    *Conn
	waiting []unacknowledged
	// first and newest are sequences that were acknowledged.
	first, newest uint64
}

// bodies holds the *[]byte of stored messages, for the next.
var bodies = sync.Pool{New: func() any { return new([]byte) }}

var seriesSeed = maphash.MakeSeed()

type unacknowledged struct {
	series uint64 // its hash: a collision costs only a wait
	body   *[]byte
	msg    *nats.Msg
	ack    js.PubAckFuture // nil if the message could not be sent
	sent   time.Time
}

// publish copies the body.
func (p *pipeline) publish(ctx context.Context, subject, id string, header nats.Header, body []byte) error {
	series := maphash.String(seriesSeed, lastToken(subject))
	before := 1 + slices.IndexFunc(p.waiting, func(u unacknowledged) bool { return u.series == series })
	if len(p.waiting) == maxUnacknowledged {
		before = max(before, maxUnacknowledged/2)
	}
	if err := p.await(ctx, before); err != nil {
		return err
	}
	header[js.MsgIDHeader] = []string{id}
	own, _ := bodies.Get().(*[]byte)
	*own = append((*own)[:0], body...)
	msg := &nats.Msg{Subject: subject, Header: header, Data: *own}
	ack, err := p.conn.main.PublishMsgAsync(msg)
	p.waiting = append(p.waiting, unacknowledged{series, own, msg, ack, time.Now()})
	if err != nil {
		return p.flush(ctx)
	}
	return nil
}

func (p *pipeline) flush(ctx context.Context) error { return p.await(ctx, len(p.waiting)) }

// await waits until the oldest n messages are stored.
func (p *pipeline) await(ctx context.Context, n int) error {
	for _, u := range p.waiting[:n] {
		ack, err := p.acknowledgement(ctx, u)
		if err != nil {
			return fmt.Errorf("storing a message on %s: %w", u.msg.Subject, err)
		}
		p.first, p.newest = cmp.Or(p.first, ack.Sequence), max(p.newest, ack.Sequence)
	}
	p.waiting = slices.Delete(p.waiting, 0, n)
	return nil
}

func (p *pipeline) acknowledgement(ctx context.Context, u unacknowledged) (ack *js.PubAck, err error) {
	if u.ack != nil {
		select {
		case ack = <-u.ack.Ok():
			bodies.Put(u.body)
			return ack, nil
		case err = <-u.ack.Err():
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	if denied, ok := errors.AsType[*denial](p.conn.Denied()); ok && denied.at.After(u.sent) && denied.subject == u.msg.Subject {
		return nil, denied
	}
	// Past the duplicate window, the server would store it a second time.
	left := min(retryFor, time.Duration(p.conn.duplicateWindow.Load())*3/4) - time.Since(u.sent)
	if left <= 0 {
		return nil, p.conn.explain(errors.Join(nats.ErrTimeout, err))
	}
	err = p.conn.retryWithin(ctx, left, func() error {
		ack, err = p.conn.main.PublishMsg(ctx, &nats.Msg{Subject: u.msg.Subject, Header: u.msg.Header, Data: u.msg.Data})
		switch {
		case hasCode(err, server.JSStreamMessageExceedsMaximumErr): // see [Conn.Admit]
			return backoff.Permanent(errFull)
		case errors.Is(err, nats.ErrMaxPayload):
			return backoff.Permanent(err)
		}
		return err
	})
	return ack, err
}
