package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// client is a plain NATS client, which outlives restarts of its server.
type client struct {
	tb   testing.TB
	conn *nats.Conn
	js   jetstream.JetStream
}

func connect(tb testing.TB, url string, options ...nats.Option) *client {
	tb.Helper()
	options = append(options, nats.MaxReconnects(-1), nats.ReconnectWait(20*time.Millisecond),
		nats.ReconnectJitter(0, 0), nats.ReconnectBufSize(-1), nats.Timeout(time.Minute))
	conn := must(nats.Connect(url, options...))(tb)
	tb.Cleanup(conn.Close)
	return &client{tb, conn, must(jetstream.New(conn))(tb)}
}

func (d *daemon) connect(options ...nats.Option) *client {
	return connect(d.tb, d.natsURL(), options...)
}

var testStart = time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)

// loadPoints returns n half-hours of synthetic load.
func loadPoints(seed uint64, n int) []online.Measurement {
	return synthetic.Load(seed, testStart, 30*time.Minute).Take(n)
}

// encode returns one point as a JSON object, or several as an array.
func encode(points ...online.Measurement) []byte {
	var objects []string
	for _, p := range points {
		objects = append(objects, fmt.Sprintf(`{"time":%q,"value":%v}`, p.Time.Format(time.RFC3339), p.Value))
	}
	if len(objects) == 1 {
		return []byte(objects[0])
	}
	return []byte("[" + strings.Join(objects, ",") + "]")
}

// csvFile writes points to a file, and returns its path.
func csvFile(tb testing.TB, points []online.Measurement) string {
	var text strings.Builder
	text.WriteString("time,value\n")
	for _, p := range points {
		fmt.Fprintf(&text, "%s,%v\n", p.Time.Format(time.RFC3339), p.Value)
	}
	return testenv.WriteFile(tb, tb.TempDir(), "points.csv", text.String())
}

// try publishes a message once, and waits a little for its acknowledgement.
func (c *client) try(subject, id string, body []byte) error {
	return c.tryMsg(&nats.Msg{Subject: subject, Data: body}, jetstream.WithMsgID(id))
}

func (c *client) tryMsg(m *nats.Msg, id jetstream.PublishOpt) error {
	ctx, cancel := context.WithTimeout(c.tb.Context(), time.Second)
	defer cancel()
	_, err := c.js.PublishMsg(ctx, m, id)
	return err
}

// store publishes a message until it is acknowledged.
func (c *client) store(subject string, body []byte) {
	c.tb.Helper()
	id := nats.NewInbox()
	testenv.Eventually(c.tb, "a message is stored on "+subject, func() bool { return c.try(subject, id, body) == nil })
}

// publish stores points of a series, as one message.
func (c *client) publish(series string, points ...online.Measurement) {
	c.tb.Helper()
	c.store("immucast.in."+series, encode(points...))
}

// stream returns a stream's state, and in Subjects the counts that fit a filter.
func (c *client) stream(name, filter string) (state jetstream.StreamState, err error) {
	ctx, cancel := context.WithTimeout(c.tb.Context(), 3*time.Second)
	defer cancel()
	stream, err := c.js.Stream(ctx, name)
	if err != nil {
		return state, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return state, err
	}
	return info.State, nil
}

// count returns how many messages of the output stream fit a filter, or -1.
func (c *client) count(filter string) (n int) {
	state, err := c.stream("IMMUCAST_OUT", filter)
	if err != nil {
		return -1
	}
	for _, count := range state.Subjects {
		n += int(count)
	}
	return n
}

// results waits for at least n messages in the output stream that fit a filter,
// and returns all that there are then.
func results[T any](c *client, filter string, n int) (all []T) {
	c.tb.Helper()
	testenv.Eventually(c.tb, fmt.Sprintf("%d messages on %s are stored and read", n, filter), func() bool {
		count := c.count(filter)
		if count < n {
			return false
		}
		consumer, err := c.js.CreateConsumer(c.tb.Context(), "IMMUCAST_OUT", jetstream.ConsumerConfig{
			FilterSubject: filter, AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, Replicas: 1,
		})
		for all = nil; err == nil && len(all) < count; {
			var batch jetstream.MessageBatch
			if batch, err = consumer.Fetch(min(count-len(all), 2000), jetstream.FetchMaxWait(10*time.Second)); err != nil {
				break
			}
			before := len(all)
			for m := range batch.Messages() {
				var value T
				ok(c.tb, json.Unmarshal(m.Data(), &value))
				all = append(all, value)
			}
			if len(all) == before {
				return false
			}
		}
		return err == nil
	})
	return all
}

func (c *client) forecasts(series string, n int) []wire.ForecastMessage {
	c.tb.Helper()
	return results[wire.ForecastMessage](c, "immucast.forecast."+series, n)
}

func (c *client) alerts(series string, n int) []wire.AlertMessage {
	c.tb.Helper()
	return results[wire.AlertMessage](c, "immucast.alert."+series, n)
}

func (c *client) rejections(series string, n int) []wire.RejectedMessage {
	c.tb.Helper()
	return results[wire.RejectedMessage](c, "immucast.rejected."+series, n)
}
