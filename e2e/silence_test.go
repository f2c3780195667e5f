package e2e

import (
	"testing"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/stream/wire"
)

const impatient = `
[[series]]
match = "load-*"
kind = "load"
models = ["naive"]
[series.alerts]
silence_grace = "1s"
disable = ["spike", "drift", "flatline"]
`

// The points are from long ago, so each series is overdue once they stop.
func TestSilenceFiresOnceAndResolvesAcrossRestarts(t *testing.T) {
	d := startDaemon(t, impatient)
	c, points := d.connect(), loadPoints(1, 3002)
	succeed(t, "send", csvFile(t, points), "--series", "load-history", "--history", "--nats", d.natsURL())
	c.publish("load-warming", points[:5]...)
	c.publish("load-a", points[:3000]...)
	fired := c.alerts("load-a", 1)[0]
	contains(t, fired.Kind+" "+fired.State+" "+fired.Text, "silence firing", "load-a", "2024-03-03 11:30")

	for _, restart := range []func(){d.kill, d.stop} {
		restart()
		d.start()
		if state := d.series("load-a").State; state != "silent" {
			t.Errorf("after a restart the series is %q", state)
		}
		_, listed := d.get("/api/v1/alerts?state=firing")
		contains(t, listed, fired.ID)
	}
	c.publish("load-b", points[:3000]...) // once this one is silent, the others have had their chance
	c.alerts("load-b", 1)

	c.publish("load-a", points[3000])
	got := c.alerts("load-a", 3)
	if len(got) != 3 || got[1].ID != fired.ID || got[1].State != wire.Resolved || got[2].ID == fired.ID || got[2].State != wire.Firing {
		t.Errorf("want the first silence resolved and a second firing; got %+v", got)
	}
	if n := c.count("immucast.alert.load-history") + c.count("immucast.alert.load-warming"); n != 0 {
		t.Errorf("%d alerts for series that are history or warming up", n)
	}

	d.reload("[[series]]\nmatch = \"price-*\"\nkind = \"price\"\n")
	contains(t, c.alerts("load-b", 2)[1].Text, "no longer configured")
	testenv.Eventually(t, "nothing is firing", func() bool { return d.metric(`immucast_alerts_firing{kind="silence"}`) == 0 })
}
