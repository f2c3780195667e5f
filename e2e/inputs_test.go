package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

func TestBadInputIsRejectedAndDisturbsNothing(t *testing.T) {
	d := startDaemon(t, "")
	c, points := d.connect(), loadPoints(1, 400)
	c.publish("load-a", points[:300]...)
	tomorrow := online.Measurement{Time: time.Now().Add(48 * time.Hour).Truncate(time.Hour), Value: 1}
	cases := []struct{ series, body, reason string }{
		{"load-a", `{"time":`, "malformed"},
		{"load-a", ``, "malformed"},
		{"load-a", `{"time":"2024-01-07T06:00:00Z","value":NaN}`, "non_finite"},
		{"load-a", `{"time":"2024-01-07T06:00:00Z","value":1e999}`, "non_finite"},
		{"load-a", string(encode(tomorrow)), "future"},
		{"load-a", `{"time":"2024-01-01T00:00:00Z","value":5}`, "late"},
		{"load-a", "[" + strings.Repeat("1,", 60_000) + "1]", "too_large"},
		{"load-new", "\xff\xfe", "malformed"},
		{"wind", string(encode(points[0])), "unmatched"},
		{"load-é", string(encode(points[0])), "bad_series"},
		{"load-a.b", string(encode(points[0])), "bad_series"},
	}
	heard := must(c.conn.SubscribeSync("immucast.rejected.>"))(t)
	counts := map[string]float64{}
	for _, bad := range cases {
		ok(t, c.conn.Publish("immucast.in."+bad.series, []byte(bad.body)))
		m := must(heard.NextMsg(time.Minute))(t)
		contains(t, m.Subject+" "+string(m.Data), "immucast.rejected."+bad.series+" ", `"reason":"`+bad.reason+`"`)
		counts[bad.reason]++
	}
	for _, name := range []string{"load-*", "load-\xff", "load-\x01", strings.Repeat("x", 1000)} { // none can be in a subject of ours
		ok(t, c.conn.Publish("immucast.in."+name, encode(points[0])))
		contains(t, must(heard.NextMsg(time.Minute))(t).Subject, "immucast.rejected._")
		counts["bad_series"]++
	}
	for reason, want := range counts {
		if got := d.metric(`immucast_rejected_total{reason="` + reason + `"}`); got != want {
			t.Errorf("%v counted as %s, want %v", got, reason, want)
		}
	}
	c.publish("load-a", points[299:]...) // the first is a duplicate
	sameForecasts(t, c.forecasts("load-a", 400), expect(t, "load-a", defaultLoad, points))
	if name := d.series("load-new").Name; name != "" {
		t.Error("a malformed message made a series")
	}

	c.store("immucast.in.load-b", []byte("["+strings.Repeat("1,", 999)+"1]"))
	c.publish("load-b", points[0])
	c.forecasts("load-b", 1)
	if got := len(c.rejections("load-b", 1)); got != 100 {
		t.Errorf("1000 bad points gave %d rejections, want 100", got)
	}
}

func TestTheLimitOnSeriesHoldsAcrossACrash(t *testing.T) {
	d := startDaemon(t, "[limits]\nseries = 3\n")
	c, points := d.connect(), loadPoints(1, 2)
	for i := range 3 {
		c.publish(fmt.Sprint("load-", i), points[0])
	}
	c.forecasts("*", 3)
	for round, p := range points {
		for i := 3; i < 9; i++ {
			c.publish(fmt.Sprint("load-", i), p)
		}
		for _, m := range c.rejections("*", 6*(round+1)) {
			contains(t, m.Reason+m.Detail, "too_many_series", "[limits]")
		}
		awaitCheckpoints(c)
		d.kill()
		d.start()
	}
	for i := range 3 {
		c.publish(fmt.Sprint("load-", i), points[1])
		c.forecasts(fmt.Sprint("load-", i), 2)
	}

	d.reload("[limits]\nseries = 4\n")
	points = loadPoints(1, 3)
	c.publish("load-8", points[2]) // it learns what was rejected, too
	sameForecasts(t, c.forecasts("load-8", 1), last(expect(t, "load-8", defaultLoad, points), 1))
}

func line(measurement string, p online.Measurement) string {
	return fmt.Sprintf("%s mw=%v %d\n", measurement, p.Value, p.Time.UnixNano())
}

const sources = `
[[source]]
subject = "telegraf.>"
measurement = "power"
field = "mw"
series = "load-{station}"

[[source]]
subject = "scada.power"
measurement = "power"
field = "mw"
series = "load-{station}"

[[source]]
measurement = "power"
field = "mw"
series = "load-{station}"
`

func TestASeriesTakesItsPointsByEveryWayIn(t *testing.T) {
	d := startDaemon(t, "")
	c, points := d.connect(), loadPoints(1, 40)
	must(c.js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "SCADA", Subjects: []string{"scada.>"}}))(t)
	d.reload(sources)
	for i, p := range points {
		both := line("power,station=a", p) + line("power,station=b", p) + "cpu,host=h idle=99 1\n"
		switch i % 4 {
		case 0:
			c.store("telegraf.site", []byte(both))
		case 1:
			c.store("scada.power", []byte(both)) // a subject that another stream holds
		case 2:
			if status, reply := d.request(http.MethodPost, "/api/v2/write", both); status != http.StatusNoContent {
				t.Fatalf("write: %d %s", status, reply)
			}
		case 3:
			c.store("immucast.in.load-a", []byte(line("anything", p)))
			c.publish("load-b", p)
		}
		if c.forecasts("*", 2*(i+1)); i%10 == 9 {
			awaitEmptyFeed(c)
			d.kill()
			d.start()
		}
	}
	for _, name := range []string{"load-a", "load-b"} {
		sameForecasts(t, c.forecasts(name, len(points)), expect(t, name, defaultLoad, points))
	}

	for body, words := range map[string]string{
		"cpu,host=h idle=99 1\n":                           "no [[series]] block",
		"power mw=\n" + line("power,station=c", points[0]): "1 stored, 1 refused",
	} {
		status, reply := d.request(http.MethodPost, "/api/v2/write", body)
		contains(t, fmt.Sprint(status, reply), "400", words)
	}
	c.forecasts("load-c", 1)
	if state := must(c.stream("IMMUCAST_IN", ""))(t); int(state.Msgs) != 2*len(points)+1 {
		t.Errorf("%d input messages for %d points", state.Msgs, 2*len(points)+1)
	}
}

func awaitEmptyFeed(c *client) {
	testenv.Eventually(c.tb, "the feed stream is emptied", func() bool {
		state, err := c.stream("IMMUCAST_FEED", "")
		return err == nil && state.Msgs == 0
	})
}

func TestASourceWaitsForTheDaemonThatRoutesIt(t *testing.T) {
	first := newDaemon(t, "")
	first.natsKeys = "partitions = 1"
	first.start()
	c, points := first.connect(), loadPoints(1, 1)
	second := newDaemon(t, sources)
	second.external = first.natsURL()
	second.start()
	second.stop() // its subjects are captured, and only the first is left to route them
	c.store("telegraf.site", []byte(line("power,station=a", points[0])))
	time.Sleep(2 * time.Second) // time enough to drop it
	first.reload(sources)
	c.forecasts("load-a", 1)
}

func TestASourceLosesAndDoublesNothingInCrashes(t *testing.T) {
	d := startDaemon(t, sources)
	c, points := d.connect(), loadPoints(1, 900)
	for i, p := range points {
		c.store("telegraf.site", []byte(line("power,station=a", p)+line("power,station=b", p)))
		if i%150 == 149 {
			d.kill()
			d.launch()
		}
	}
	for _, name := range []string{"load-a", "load-b"} {
		sameForecasts(t, c.forecasts(name, len(points)), expect(t, name, defaultLoad, points))
	}
	if state := must(c.stream("IMMUCAST_IN", ""))(t); int(state.Msgs) != 2*len(points) {
		t.Errorf("%d input messages for %d points", state.Msgs, 2*len(points))
	}
}
