package jetstream

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	js "github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/internal/pause"
)

// patience is how long a step is tried again before it fails. It outlasts a
// leader election, and ends well inside the streams' duplicate window.
const patience = 45 * time.Second

// lasting marks an error that trying again would not cure.
type lasting struct{ error }

func (l lasting) Unwrap() error { return l.error }

// retry repeats a step that can safely happen twice, until it succeeds, fails
// with a lasting error, or has been failing for too long since began.
func retry(ctx context.Context, began time.Time, step func() error) error {
	for wait := 20 * time.Millisecond; ; wait = min(2*wait, time.Second) {
		err := step()
		if err == nil || errors.As(err, new(lasting)) {
			return err
		}
		if !pause.For(ctx, wait) {
			return context.Cause(ctx)
		}
		if time.Since(began) > patience {
			return err
		}
	}
}

func hasCode(err error, code server.ErrorIdentifier) bool {
	api, ok := errors.AsType[*js.APIError](err)
	return ok && api.ErrorCode == js.ErrorCode(code)
}

// call makes a request of the JetStream API. The client library has none for
// backups, and for the rest it would first spend a request on a stream handle.
func (c *Conn) call(ctx context.Context, endpoint string, request, reply any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	return c.exchange(ctx, js.DefaultAPIPrefix+endpoint, body, reply, requestTimeout)
}

// exchange sends a request whose reply, unless it is empty, is one of the API's.
func (c *Conn) exchange(ctx context.Context, subject string, body []byte, reply any, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	m, err := c.main.Conn().RequestWithContext(ctx, subject, body)
	if err != nil || len(m.Data) == 0 {
		return err
	}
	var outcome struct{ Error *js.APIError }
	if err := json.Unmarshal(m.Data, &outcome); err != nil {
		return err
	}
	if outcome.Error != nil {
		return outcome.Error
	}
	if reply == nil {
		return nil
	}
	return json.Unmarshal(m.Data, reply)
}

func (c *Conn) info(ctx context.Context, stream string) (js.StreamInfo, error) {
	var info js.StreamInfo
	err := c.call(ctx, "STREAM.INFO."+stream, struct{}{}, &info)
	if hasCode(err, server.JSStreamNotFoundErr) {
		return info, js.ErrStreamNotFound
	}
	return info, err
}

// get asks the stream's leader for one message. Its Sequence is 0 if there is none.
func (c *Conn) get(ctx context.Context, stream string, request server.JSApiMsgGetRequest) (server.StoredMsg, error) {
	var reply struct{ Message server.StoredMsg }
	err := c.call(ctx, "STREAM.MSG.GET."+stream, request, &reply)
	if hasCode(err, server.JSNoMessageFoundErr) {
		err = nil
	}
	return reply.Message, err
}

func (c *Conn) last(ctx context.Context, stream, filter string) (server.StoredMsg, error) {
	return c.get(ctx, stream, server.JSApiMsgGetRequest{LastFor: filter})
}

func (c *Conn) next(ctx context.Context, stream, filter string, from uint64) (server.StoredMsg, error) {
	return c.get(ctx, stream, server.JSApiMsgGetRequest{NextFor: filter, Seq: from})
}

// purge removes the messages before a sequence, of one subject if it is named.
func (c *Conn) purge(ctx context.Context, stream, subject string, before uint64) error {
	if before <= 1 { // to the server, 0 means everything
		return nil
	}
	return c.call(ctx, "STREAM.PURGE."+stream, server.JSApiStreamPurgeRequest{Subject: subject, Sequence: before}, nil)
}
