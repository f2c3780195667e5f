package e2e

import (
	"flag"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/testenv"
)

var (
	importedSeries = flag.Int("series-years", 1000, "how many to import in the benchmark")
	sampledSeconds = flag.Int("sampled-seconds", 600, "how many seconds of samples to benchmark")
)

// timed runs a command, and returns the time that it took, and its CPU time.
func timed(b *testing.B, args ...string) (wall, cpu time.Duration) {
	command, began := exec.CommandContext(b.Context(), testenv.Binary(b), args...), time.Now()
	if out, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return time.Since(began), command.ProcessState.UserTime() + command.ProcessState.SystemTime()
}

// BenchmarkImport sets import beside backtest --each, a day ahead, and then a change of every series'
// config, until the last has switched. The targets are 70% of its rate, and 40 bytes a point.
func BenchmarkImport(b *testing.B) {
	const periods = 365 * 48
	file, points := wideFile(b, *importedSeries, periods), float64(*importedSeries*periods)
	eachWall, eachCPU := timed(b, "backtest", file, "--each", "--kind", "load", "--horizon", "48")
	d := startDaemon(b, dayAheadBlock)
	before := cpuTime(d)
	wall, cpu := timed(b, "import", file, "--series", "load-{column}", "--nats", d.natsURL())
	cpu += cpuTime(d) - before
	c := d.connect()
	report(b, map[string]float64{
		"each-points/s": points / eachWall.Seconds(), "import-points/s": points / wall.Seconds(),
		"import/each": eachWall.Seconds() / wall.Seconds(), "import/each-by-CPU": eachCPU.Seconds() / cpu.Seconds(),
		"input-B/point":  float64(must(c.stream("IMMUCAST_IN", ""))(b).Bytes) / points,
		"output-B/point": float64(must(c.stream("IMMUCAST_OUT", ""))(b).Bytes) / points,
	})

	d.stop()
	d.start()
	began, before := time.Now(), cpuTime(d)
	d.reload(dayAheadBlock + "seed = 1\n")
	for strings.Count(d.log(), "series rebuilt") < *importedSeries {
		if time.Sleep(200 * time.Millisecond); time.Since(began) > 10*eachWall+time.Minute {
			b.Fatal("the series have not all switched")
		}
	}
	wall, cpu = time.Since(began), cpuTime(d)-before
	report(b, map[string]float64{
		"relearn-s": wall.Seconds(), "relearn/each": eachWall.Seconds() / wall.Seconds(), "relearn/each-by-CPU": eachCPU.Seconds() / cpu.Seconds(),
	})
}

// BenchmarkSamples sends 1,000 series a sample a second, each in a message of its
// own, as fast as they are taken. It gives the share of a core that keeping up needs.
// At exactly 10,000 seconds that includes replacing the samples by their periods.
func BenchmarkSamples(b *testing.B) {
	const series = 1000
	d := startDaemon(b, dayAheadBlock+"reading = 'sample'\n")
	c, began, before := d.connect(), time.Now(), cpuTime(d)
	var body []byte
	for second := range *sampledSeconds {
		for k := range series {
			body = fmt.Appendf(body[:0], `{"time":%d,"value":%d.5}`, testStart.Unix()+int64(second), 100+k+second%17)
			if subject := fmt.Sprint("immucast.in.load-", k); k < series-1 {
				ok(b, c.conn.Publish(subject, body))
			} else {
				c.store(subject, body) // whose acknowledgement paces the feed
			}
		}
	}
	awaitCheckpoints(c)
	wall, samples := time.Since(began), series**sampledSeconds
	if *sampledSeconds == 10_000 {
		for ; time.Since(began) < wall+time.Hour; time.Sleep(time.Second) {
			if state, err := c.stream("IMMUCAST_IN", ""); err == nil && state.Msgs < uint64(samples-9_000*series) {
				break
			}
		}
	}
	report(b, map[string]float64{
		"samples/s": float64(samples) / wall.Seconds(), "cores-at-1Hz": (cpuTime(d) - before).Seconds() / float64(*sampledSeconds),
		"kept/sent":      float64(must(c.stream("IMMUCAST_IN", ""))(b).Msgs) / float64(samples),
		"input-B/sample": float64(must(c.stream("IMMUCAST_IN", ""))(b).Bytes) / float64(samples),
	})
}
