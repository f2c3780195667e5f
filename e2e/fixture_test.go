package e2e

import (
	"flag"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

var writeFixture = flag.Bool("write-fixture", false, "write anew the backups in testdata of the tests that are run")

// The fixture is a daemon's streams in layout 1. Write it anew only while no
// release has stored that layout:
//
//	go test ./e2e -run Layout1 -write-fixture
func TestLayout1StillOpens(t *testing.T) {
	fixture := filepath.Join(testenv.Root(), "e2e", "testdata", "layout-1.backup")
	var points []online.Measurement
	for i := range 60 {
		points = append(points, online.Measurement{Time: testStart.Add(time.Duration(i) * 30 * time.Minute), Value: float64(1000 + i*i%17)})
	}
	if *writeFixture {
		d := newDaemon(t, onlyNaive)
		d.natsKeys = "partitions = 2"
		d.start()
		c := d.connect()
		c.publish("load-a", points[:40]...)
		c.forecasts("load-a", 40)
		d.stop() // takes a snapshot
		d.start()
		c.publish("load-a", points[40:50]...)
		c.publish("load-b", points[:10]...)
		awaitCheckpoints(c)
		succeed(t, "backup", fixture, "--config", d.configFile())
	}

	d := newDaemon(t, onlyNaive)
	succeed(t, "restore", fixture, "--config", d.configFile())
	d.start()
	c := d.connect()
	c.publish("load-a", points[50:]...)
	c.publish("load-b", points[10:]...)
	for _, name := range []string{"load-a", "load-b"} {
		got := c.forecasts(name, 60)
		for i, m := range got {
			if value := float64(m.Forecasts[0].Value); len(got) != 60 || math.Abs(value-points[i].Value) > 1e-3 {
				t.Fatalf("%s: forecast %d of %d is %v, want the last value, %v", name, i, len(got), value, points[i].Value)
			}
		}
		if learned := d.series(name).Points; learned != 60 {
			t.Errorf("%s has learned %d points", name, learned)
		}
	}
	if log := d.log(); strings.Contains(log, "rebuilt") || strings.Contains(log, "ERROR") {
		t.Errorf("the state was not taken as it was:\n%s", log)
	}
}

// This fixture has the messages of layout 1 that the first lacks: an import, an input, an
// exclusion and an archive of readings. Write it anew only while no release has stored them:
//
//	go test ./e2e -run ImportsAndArchives -write-fixture
func TestStoredImportsAndArchivesStillTeach(t *testing.T) {
	fixture := filepath.Join(testenv.Root(), "e2e", "testdata", "layout-1-fleet.backup")
	const config = `
[[series]]
match = "load-*"
kind = "load"
models = ["naive"]
inputs = ["temp"]
[[series]]
match = "sample"
kind = "load"
models = ["naive"]
reading = "sample"
`
	points, samples := ramp(60, 30*time.Minute), ramp(180*70, 10*time.Second)
	early, late := samples[:12_000], samples[12_000:]
	if *writeFixture {
		d := newDaemon(t, config)
		d.natsKeys = "partitions = 1"
		d.start()
		c, stamp := d.connect(), func(i int) string { return points[i].Time.Format(time.RFC3339) }
		succeed(t, "send", csvFile(t, ramp(120, 30*time.Minute)), "--as-input", "temp", "--history", "--nats", d.natsURL())
		succeed(t, "import", csvFile(t, points), "--series", "load-{column}", "--nats", d.natsURL())
		d.control("exclude", "load-value", "--from", stamp(10), "--to", stamp(20))
		c.publishUntilCompacted("sample", early, 35)
		awaitCheckpoints(c)
		succeed(t, "backup", fixture, "--config", d.configFile())
	}

	d := newDaemon(t, config)
	succeed(t, "restore", fixture, "--config", d.configFile())
	d.start()
	d.connect().publish("sample", late...)
	for _, stage := range []string{"restored", "relearned"} {
		testenv.Eventually(t, "the late samples are learned", func() bool { return d.series("sample").Points == 69 })
		// The newest whole period holds samples 68·180 to 69·180 - 1.
		if got := d.series("sample"); math.Abs(got.Value-(1000+68.5*180-0.5)) > 1 {
			t.Errorf("%s: the samples' newest period is %v", stage, got.Value)
		}
		if got := d.series("load-value"); got.Points != 50 || got.Value != 1059 || len(got.InputFaults) > 0 {
			t.Errorf("%s: the import has %d points, ends on %v, and lacks %v", stage, got.Points, got.Value, got.InputFaults)
		}
		d.control("relearn", "sample")
		d.control("relearn", "load-value")
	}
	if log := d.log(); strings.Contains(log, "ERROR") {
		t.Error(log)
	}
}

// ramp counts up from 1000.
func ramp(n int, step time.Duration) (points []online.Measurement) {
	for i := range n {
		points = append(points, online.Measurement{Time: testStart.Add(time.Duration(i) * step), Value: float64(1000 + i)})
	}
	return points
}
