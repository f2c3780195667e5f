package e2e

import (
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/testenv"
)

// Each benchmark is one long measurement, whatever -benchtime says. For a
// smaller one:
//
//	go test ./e2e -run '^$' -bench Grid -series 1000
var gridSeries = flag.String("series", "1000,10000", "the sizes of grid to benchmark")

// BenchmarkPipeline measures points a second, from a NATS publish to InfluxDB.
func BenchmarkPipeline(b *testing.B) {
	const series, rounds = 1000, 200
	rate := func(g *grid, done func() bool) float64 {
		began := time.Now()
		g.sustain(rounds)
		testenv.Eventually(b, "the last point is through", done)
		return series * rounds / time.Since(began).Seconds()
	}
	through := func(models string) float64 {
		db := testenv.StartInflux(b)
		d, g := startGrid(b, influxTable(db), models, series)
		defer db.Stop()
		defer d.kill()
		return rate(g, g.outboxEmpty)
	}
	bare := rate(startBareLoop(b, series), func() bool { return true })
	naive, blend := through(`["naive"]`), through(`["default"]`)
	report(b, map[string]float64{
		"bare-points/s": bare, "naive-points/s": naive, "blend-points/s": blend,
		"naive/bare": naive / bare, "blend/naive": blend / naive,
	})
}

// BenchmarkGrid measures a daemon whose series have each learned two years.
func BenchmarkGrid(b *testing.B) {
	for size := range strings.SplitSeq(*gridSeries, ",") {
		var series int
		must(fmt.Sscan(size, &series))(b)
		b.Run(size, func(b *testing.B) { measureGrid(b, series) })
	}
}

func measureGrid(b *testing.B, series int) {
	bare := startBareLoop(b, series)
	bareBurst := bare.medianBurst()
	d, g := startGrid(b, "", `["default"]`, series)
	state := float64(series * g.snapshotBytes)

	cpu := cpuTime(d)
	burst := g.medianBurst()
	report(b, map[string]float64{
		"burst-s": burst.Seconds(), "burst-bare-s": bareBurst.Seconds(),
		"burst-cpu-µs/point": (cpuTime(d) - cpu).Seconds() * 1e6 / float64(bursts*series),
	})

	// Two days, in which each series is snapshotted twice or so. After each
	// round the daemon gets to finish, as it would in half an hour.
	const rounds = 96
	written := procValue(d, "io", "write_bytes:")
	var slowest time.Duration
	for range rounds {
		slowest = max(slowest, g.burst())
		g.awaitSnapshots()
	}
	report(b, map[string]float64{
		"burst-slowest-s": slowest.Seconds(),
		"disk-B/point":    (procValue(d, "io", "write_bytes:") - written) / float64(rounds*series), "disk-snapshot-B": float64(g.snapshotBytes),
		"memory-resident-MB": procValue(d, "status", "VmRSS:") * 1024 / 1e6, "memory-peak-MB": procValue(d, "status", "VmHWM:") * 1024 / 1e6,
		"memory-state-MB": state / 1e6, "memory-allowed-MB": 1.5*state/1e6 + 150,
	})

	restart := func(end func()) float64 {
		end()
		began := time.Now()
		d.start()
		return time.Since(began).Seconds()
	}
	report(b, map[string]float64{
		"restart-after-kill-s": restart(d.kill), "restart-after-stop-s": restart(d.stop), "restart-bare-read-s": readAll(b, d.dataDir()).Seconds(),
		"restart-bare-touch-s": touch(int(state)).Seconds(),
	})

	g.burst()
	g.awaitSnapshots()
	always := func() bool { return true }
	quiet, bareLone := g.lone(always), bare.lone(always) // the baseline too has the daemon's memory beside it
	g.burst()
	d.natsKeys = `retention = "1s"` // which makes every snapshot due
	d.reload(d.config)
	writes := g.stateWrites()
	busy := g.lone(func() bool { return g.stateWrites()-writes > series/2 })
	for name, times := range map[string][]time.Duration{"lone": quiet, "lone-snapshotting": busy, "lone-bare": bareLone} {
		for _, percent := range []int{50, 98, 99} {
			b.ReportMetric(times[len(times)*percent/100].Seconds()*1e3, fmt.Sprintf("%s-p%d-ms", name, percent))
		}
	}
}

func report(b *testing.B, figures map[string]float64) {
	b.ReportMetric(0, "ns/op")
	for unit, value := range figures {
		b.ReportMetric(value, unit)
	}
}

const bursts = 5

func (g *grid) medianBurst() time.Duration {
	var times []time.Duration
	for range bursts {
		times = append(times, g.burst())
	}
	slices.Sort(times)
	return times[bursts/2]
}

// lone sends a point every few milliseconds, 5,000 and on until enough, and
// returns their latencies in order.
func (g *grid) lone(enough func() bool) (times []time.Duration) {
	for len(times) < 5000 || len(times)%1000 != 0 || !enough() {
		time.Sleep(2 * time.Millisecond)
		began := time.Now()
		g.send(len(times) % len(g.next))
		g.await(0)
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	return times
}

// procValue returns the number after a label in one of a daemon's files in /proc.
func procValue(d *daemon, file, label string) (value float64) {
	text := must(os.ReadFile(fmt.Sprintf("/proc/%d/%s", d.process.Process.Pid, file)))(d.tb)
	_, rest, _ := strings.Cut(string(text), "\n"+label)
	must(fmt.Sscan(rest, &value))(d.tb)
	return value
}

func cpuTime(d *daemon) time.Duration {
	return time.Duration(d.metric("process_cpu_seconds_total") * float64(time.Second))
}

// readAll times reading the state stream's files once.
func readAll(b *testing.B, dataDir string) time.Duration {
	began := time.Now()
	ok(b, filepath.WalkDir(streamFolder(dataDir, "IMMUCAST_STATE"), func(path string, _ fs.DirEntry, _ error) error {
		if file, _ := os.Open(path); file != nil { // the server may remove one meanwhile
			_, _ = io.Copy(io.Discard, file)
			return file.Close()
		}
		return nil
	}))
	return time.Since(began)
}

// touch times the first use of so much memory, which is slow in a virtual machine.
func touch(bytes int) time.Duration {
	defer debug.FreeOSMemory()
	began := time.Now()
	memory := make([]byte, bytes)
	for i := 0; i < bytes; i += os.Getpagesize() {
		memory[i] = 1
	}
	return time.Since(began)
}
