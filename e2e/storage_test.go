package e2e

import (
	"errors"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

const onlyNaive = `
[[series]]
match = "load-*"
kind = "load"
models = ["naive"]
[series.alerts]
disable = ["silence"]
`

var naiveLoad = online.Config{Kind: "load", Models: []string{"naive"}}

// fill publishes until a message is refused, and returns the points accepted.
func fill(t *testing.T, d *daemon, c *client) []online.Measurement {
	const size = 20
	points := loadPoints(1, 34_000)
	for n := 0; n < len(points); n += size {
		id := nats.NewInbox()
		var err error
		testenv.Eventually(t, "an answer", func() bool {
			err = c.try("immucast.in.load-a", id, encode(points[n:n+size]...))
			return err == nil || errors.As(err, new(*jetstream.APIError))
		})
		if err != nil {
			return points[:n]
		}
		testenv.Eventually(t, "it is forecast, or there is no room", func() bool {
			return c.count("immucast.forecast.*") == n+size || d.trouble("storage") != ""
		})
	}
	t.Fatal("input was never refused")
	return nil
}

func TestFullStorageRefusesInputAndLosesNone(t *testing.T) {
	db := testenv.StartInflux(t)
	db.Stop() // so that results pile up
	d := newDaemon(t, influxTable(db)+onlyNaive)
	d.natsKeys = `max_storage = "6MB"`
	d.start()
	c := d.connect()
	accepted := fill(t, d, c)
	contains(t, d.trouble("storage"), "max_storage")
	next := loadPoints(1, len(accepted)+1)[len(accepted)]
	contains(t, immucast(t, "send", csvFile(t, accepted[:5]), "--series", "load-a", "--nats", d.natsURL()).stderr, "storage is full")
	if status, _ := d.request(http.MethodPost, "/api/v2/write", "load-a value=1"); status != http.StatusServiceUnavailable {
		t.Errorf("a write gets %d, which its client would not retry", status)
	}
	d.kill()
	d.launch()

	db.Start() // what it has been given can go, which makes room
	d.awaitReady()
	c.publish("load-a", next)
	want := expect(t, "load-a", naiveLoad, append(accepted, next))
	testenv.Eventually(t, "InfluxDB has every forecast", func() bool { return db.Count("forecast", "value") == len(want) })
	for i, row := range db.Query("SELECT value FROM forecast") {
		if !sameBits(row.Numbers["value"], want[i]) {
			t.Fatalf("forecast %d is %v, want %v", i, row.Numbers["value"], want[i])
		}
	}
}

func TestRetentionSparesWhatIsStillNeeded(t *testing.T) {
	db, server := testenv.StartInflux(t), newNATS(t, "")
	db.Stop()
	server.start()
	d := newDaemon(t, influxTable(db)+onlyNaive)
	d.external, d.natsKeys = server.url(), "retention = \"1s\"\noutput_retention = \"1s\""
	d.start()
	d.stop()
	c, points := d.connect(), loadPoints(1, 300)
	for part := range slices.Chunk(points[:200], 10) {
		c.publish("load-a", part...)
	}
	empty := func(stream string) func() bool {
		return func() bool { return must(c.stream(stream, ""))(t).Msgs == 0 }
	}
	time.Sleep(2 * time.Second) // the input is past its time before any daemon sees it

	d.start()
	testenv.Eventually(t, "the processed input is removed", empty("IMMUCAST_IN"))
	sameForecasts(t, c.forecasts("load-a", 200), expect(t, "load-a", naiveLoad, points[:200]))
	d.kill()
	d.start()
	c.publish("load-a", points[200:]...)
	sameForecasts(t, c.forecasts("load-a", 300), expect(t, "load-a", naiveLoad, points))

	db.Start()
	testenv.Eventually(t, "the delivered results are removed", empty("IMMUCAST_OUT"))
	if n := db.Count("forecast", "value"); n != 300 || d.trouble("data") != "" {
		t.Errorf("InfluxDB has %d forecasts; missing data: %q", n, d.trouble("data"))
	}

	// What somebody else removes too early is at least reported.
	d.stop()
	c.publish("load-b", points...)
	ok(t, must(c.js.Stream(t.Context(), "IMMUCAST_IN"))(t).Purge(t.Context()))
	d.start()
	contains(t, d.trouble("data"), "was removed before")
}
