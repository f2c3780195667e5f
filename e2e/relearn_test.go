package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

func TestRelearnRebuildsOneSeries(t *testing.T) {
	d := newDaemon(t, "")
	d.natsKeys = "partitions = 1"
	d.start()
	c, points := d.connect(), loadPoints(1, 1500)
	for _, name := range []string{"load-a", "load-b"} {
		c.publish(name, points[:1400]...)
	}
	relearn := func(args ...string) outcome {
		return immucast(t, append([]string{"relearn", "--nats", d.natsURL()}, args...)...)
	}
	failsWith(t, relearn("load-c"), 1, `no series "load-c"`)
	failsWith(t, relearn("load-a", "--from", "last week"), 2, "--from")
	failsWith(t, relearn("load-a", "--from", "2025-01-01"), 1, "stays as it is")
	contains(t, relearn("load-a", "--from", "2024-01-11").stdout, "load-a relearned")

	d.kill()
	d.start()
	for _, name := range []string{"load-a", "load-b"} {
		c.publish(name, points[1400:]...)
	}
	got := c.forecasts("load-a", 1501)
	sameForecasts(t, got[1400:], last(expect(t, "load-a", defaultLoad, points[480:]), 101))
	if !got[1400].Relearned || got[1400].Actual.Known() {
		t.Errorf("the forecast after relearning is %+v", got[1400])
	}
	sameForecasts(t, c.forecasts("load-b", 1500), expect(t, "load-b", defaultLoad, points))

	contains(t, relearn("load-a").stdout, "load-a relearned") // everything is still retained
	sameForecasts(t, c.forecasts("load-a", 1502)[1501:], last(expect(t, "load-a", defaultLoad, points), 1))
}

func TestOlderHistoryIsMergedIntoALiveSeries(t *testing.T) {
	d := startDaemon(t, "")
	c, points := d.connect(), synthetic.Scale(loadPoints(1, 3000), 2500, 1, 1.3)
	c.publish("load-a", points[2900:2950]...)
	succeed(t, "send", csvFile(t, points[:2910]), "--series", "load-a", "--history", "--nats", d.natsURL())
	c.publish("load-a", points[2950:]...)

	sameForecasts(t, c.forecasts("load-a", 101)[50:], last(expect(t, "load-a", defaultLoad, points), 51))
	if rejected := c.count("immucast.rejected.>"); rejected != 0 {
		t.Errorf("%d rejections", rejected)
	}
	for _, alert := range c.alerts("load-a", 0) {
		if alert.Since.Before(points[2900].Time) {
			t.Errorf("history notified somebody: %+v", alert)
		}
	}
}

func TestANewSeriesWarmsUpFromInflux(t *testing.T) {
	db := testenv.StartInflux(t)
	points := loadPoints(1, 2600)
	var lines strings.Builder
	for _, p := range points[:2510] { // it has the first live points too
		lines.WriteString(line("power,station=a", p))
	}
	db.Write(lines.String())
	db.Stop()
	d := startDaemon(t, influxTable(db)+`
[[series]]
match = "load-*"
kind = "load"
[series.warmup]
measurement = "power"
field = "mw"
tags = { station = "{*}" }
`)
	c := d.connect()
	c.publish("load-a", points[2500])
	c.forecasts("load-a", 1) // without waiting for the database
	testenv.Eventually(t, "health shows the warm-up", func() bool { return d.trouble("warmup") != "" })
	d.kill()
	db.Start()
	d.start()

	c.forecasts("load-a", 2)
	c.publish("load-a", points[2501:]...)
	sameForecasts(t, c.forecasts("load-a", 101)[1:], last(expect(t, "load-a", defaultLoad, points), 100))
}

func TestReload(t *testing.T) {
	block := func(match, rest string) string {
		return fmt.Sprintf("[[series]]\nmatch = %q\nkind = \"load\"\n%s\n", match, rest)
	}
	d := newDaemon(t, block("same", "")+block("changed", "")+block("dropped", ""))
	d.natsKeys = "partitions = 2"
	d.start()
	c, points := d.connect(), loadPoints(1, 900)
	send := func(from, to int) {
		for _, name := range []string{"same", "changed", "dropped", "added"} {
			c.publish(name, points[from:to]...)
		}
		c.forecasts("same", to)
		c.forecasts("changed", to)
	}
	send(0, 400)

	d.reload(block("same", "horizn = 2"))
	contains(t, d.trouble("config"), "horizn", "old one stays")
	send(400, 500)
	c.forecasts("dropped", 500)
	c.rejections("added", 2)

	d.reload(block("same", `unit = "MW"`) + block("changed", `models = ["seasonal-naive"]`) + block("added", ""))
	testenv.Eventually(t, "the series follow the config", func() bool {
		_, same := d.get("/api/v1/series/same")
		return len(d.series("changed").Experts) == 1 && d.series("dropped").Name == "" && strings.Contains(same, `"MW"`)
	})
	send(500, 900)
	sameForecasts(t, c.forecasts("same", 900), expect(t, "same", defaultLoad, points))
	sameForecasts(t, c.forecasts("changed", 900), slices.Concat(
		expect(t, "changed", defaultLoad, points[:500]),
		expect(t, "changed", online.Config{Kind: "load", Models: []string{"seasonal-naive"}}, points)[500:]))
	sameForecasts(t, c.forecasts("added", 400), expect(t, "added", defaultLoad, points)[500:])
	contains(t, c.rejections("dropped", 1)[0].Reason, "unmatched")
	if trouble := d.trouble("config"); trouble != "" || strings.Contains(d.log(), "series=same points") {
		t.Errorf("config check: %q, or an unchanged series was rebuilt", trouble)
	}
}
