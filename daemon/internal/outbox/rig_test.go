package outbox_test

import (
	"context"
	"encoding/json"
	"log/slog"
	"net"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/daemon/internal/outbox"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/stream/wire"
)

var start = time.Date(2020, 1, 6, 0, 0, 0, 0, time.UTC)

// rig is a real NATS server with an output stream.
type rig struct {
	testing.TB
	outbox.Options
	js      jetstream.JetStream
	options server.Options
	server  *server.Server
}

func newRig(tb testing.TB) *rig {
	r := &rig{TB: tb}
	host, port, _ := net.SplitHostPort(testenv.FreeAddr(tb))
	r.options = server.Options{Host: host, JetStream: true, StoreDir: tb.TempDir(), NoSigs: true}
	r.options.Port, _ = strconv.Atoi(port)
	r.startNATS()
	tb.Cleanup(r.stopNATS)
	conn, err := nats.Connect(r.server.ClientURL(), nats.ReconnectWait(20*time.Millisecond), nats.MaxReconnects(-1), nats.Timeout(time.Minute))
	r.must(err)
	tb.Cleanup(conn.Close)
	r.js, err = jetstream.New(conn, jetstream.WithDefaultTimeout(20*time.Second))
	r.must(err)
	r.Stream, err = r.js.CreateStream(tb.Context(), jetstream.StreamConfig{Name: "OUT", Subjects: []string{"immucast.>"}})
	r.must(err)
	r.Config, r.Logger = config.Default(), slog.New(slog.DiscardHandler)
	r.Metrics = metrics.New("test", func() metrics.Sample { return metrics.Sample{} })
	r.Firing = func(context.Context) ([]wire.AlertMessage, error) { return nil, nil }
	return r
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) startNATS() {
	s, err := server.NewServer(r.options.Clone())
	r.must(err)
	s.Start()
	testenv.Eventually(r, "NATS", func() bool { return s.ReadyForConnections(time.Second) })
	r.server = s
}

func (r *rig) stopNATS() {
	r.server.Shutdown()
	r.server.WaitForShutdown()
}

// withInflux adds a real database, behind a proxy.
func (r *rig) withInflux() (*testenv.Influx, *testenv.Proxy) {
	db := testenv.StartInflux(r)
	proxy := testenv.StartProxy(r, db.URL)
	r.Config.Influx = config.Influx{URL: proxy.URL, Bucket: db.Bucket}
	return db, proxy
}

func (r *rig) withWebhook(name string) *testenv.Webhook {
	hook := testenv.StartWebhook(r)
	r.Config.Webhooks = append(r.Config.Webhooks, config.Webhook{Name: name, URL: config.Secret(hook.URL)})
	return hook
}

func (r *rig) open() *outbox.Outbox {
	box, err := outbox.Open(r.Context(), r.Options)
	r.must(err)
	return box
}

// run returns a function that stops the outbox and waits for it.
func (r *rig) run(box *outbox.Outbox) (stop func()) {
	ctx, cancel := context.WithCancel(r.Context())
	var group sync.WaitGroup
	group.Go(func() { box.Run(ctx) })
	stop = func() { cancel(); group.Wait() }
	r.Cleanup(stop)
	return stop
}

func (r *rig) publish(subject string, messages ...any) {
	var acks []jetstream.PubAckFuture
	for _, m := range messages {
		data, err := json.Marshal(m)
		r.must(err)
		ack, err := r.js.PublishAsync(subject, data, jetstream.WithStallWait(time.Minute))
		r.must(err)
		acks = append(acks, ack)
	}
	for _, ack := range acks {
		select {
		case <-ack.Ok():
		case err := <-ack.Err():
			r.Fatal(err)
		}
	}
}

// forecasts publishes one value for each of the minutes from first to before end.
func (r *rig) forecasts(first, end int, value wire.Number) {
	var messages []any
	for i := first; i < end; i++ {
		at := start.Add(time.Duration(i) * time.Minute)
		f := wire.Forecast{Target: at, Horizon: 1, Value: value, Lo80: value - 1.0/3, Hi80: value + 1.0/3, Lo95: value - 2.0/3, Hi95: value + 2.0/3}
		messages = append(messages, wire.ForecastMessage{Series: "load-a", Origin: at, Forecasts: []wire.Forecast{f}, Expected: &f})
	}
	r.publish("immucast.forecast.load-a", messages...)
}

func alert(id, state string) wire.AlertMessage {
	return wire.AlertMessage{ID: id, Series: "load-a", Kind: "spike", State: state, Severity: "warning", Since: start, At: start, Text: id}
}

func (r *rig) status(box *outbox.Outbox, name string) outbox.Status {
	all, err := box.Status(r.Context())
	r.must(err)
	for _, s := range all {
		if s.Name == name {
			return s
		}
	}
	r.Fatalf("no sink %s in %v", name, all)
	return outbox.Status{}
}

func (r *rig) drain(box *outbox.Outbox, name string) {
	r.Helper()
	testenv.Eventually(r, name+" to drain", func() bool { return r.status(box, name).Depth == 0 })
}

func (r *rig) expectMetric(line string) {
	r.Helper()
	page := httptest.NewRecorder()
	r.Metrics.Handler().ServeHTTP(page, httptest.NewRequest("GET", "/metrics", nil))
	if !strings.Contains(page.Body.String(), line+"\n") {
		r.Errorf("the metrics lack %s", line)
	}
}

func (r *rig) expectFirstNeeded(want uint64) {
	r.Helper()
	if got, err := outbox.FirstNeeded(r.Context(), r.Stream); got != want || err != nil {
		r.Errorf("the first needed sequence is %d, %v; want %d", got, err, want)
	}
}
