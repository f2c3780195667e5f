package jetstream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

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
type pipeline struct {
	via     js.JetStream
	waiting []flight
	// first and newest are sequences that were acknowledged.
	first, newest uint64
}

type flight struct {
	msg  *nats.Msg
	ack  js.PubAckFuture // nil if the message could not be sent
	sent time.Time
}

func (p *pipeline) publish(ctx context.Context, subject, id string, header nats.Header, body []byte) error {
	if len(p.waiting) == maxUnacknowledged {
		if err := p.settle(ctx, maxUnacknowledged/2); err != nil {
			return err
		}
	}
	header[js.MsgIDHeader] = []string{id}
	msg := &nats.Msg{Subject: subject, Header: header, Data: body}
	ack, err := p.via.PublishMsgAsync(msg)
	p.waiting = append(p.waiting, flight{msg, ack, time.Now()})
	if err != nil {
		return p.flush(ctx)
	}
	return nil
}

func (p *pipeline) flush(ctx context.Context) error { return p.settle(ctx, len(p.waiting)) }

// settle waits until the oldest n messages are stored.
func (p *pipeline) settle(ctx context.Context, n int) error {
	for _, f := range p.waiting[:n] {
		ack, err := p.await(ctx, f)
		if err != nil {
			return fmt.Errorf("storing a message on %s: %w", f.msg.Subject, err)
		}
		p.first, p.newest = cmp.Or(p.first, ack.Sequence), max(p.newest, ack.Sequence)
	}
	kept := copy(p.waiting, p.waiting[n:])
	clear(p.waiting[kept:])
	p.waiting = p.waiting[:kept]
	return nil
}

func (p *pipeline) await(ctx context.Context, f flight) (ack *js.PubAck, err error) {
	if f.ack != nil {
		select {
		case ack = <-f.ack.Ok():
			return ack, nil
		case err = <-f.ack.Err():
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	if time.Since(f.sent) > patience {
		return nil, errors.Join(nats.ErrTimeout, err)
	}
	err = retry(ctx, f.sent, func() error {
		ack, err = p.via.PublishMsg(ctx, &nats.Msg{Subject: f.msg.Subject, Header: f.msg.Header, Data: f.msg.Data})
		switch {
		case hasCode(err, server.JSStreamMessageExceedsMaximumErr): // see [Conn.Admit]
			return lasting{errFull}
		case errors.Is(err, nats.ErrMaxPayload):
			return lasting{err}
		}
		return err
	})
	return ack, err
}
