package online_test

import (
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/online"
)

const halfHoursInYear = 365 * 48

// warmLoad returns a half-hourly series that has learned n points, and the feed that goes on from there.
func warmLoad(tb testing.TB, horizon, n int) (*online.Series, *synthetic.Series) {
	tb.Helper()
	zone, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		tb.Fatal(err)
	}
	series, err := online.New("load", grid("30m", zone.String(), "FR", horizon))
	if err != nil {
		tb.Fatal(err)
	}
	feed := synthetic.Load(1, time.Date(1995, 1, 1, 0, 0, 0, 0, zone), 30*time.Minute)
	for range n {
		series.Observe(feed.Next())
	}
	return series, feed
}

// allocationsBehind counts what s allocates to learn the second half of the
// points. Its twin goes first, and so makes what a fleet shares: the calendar's periods.
func allocationsBehind(twin, s *online.Series, points []online.Measurement) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	observeAll(twin, points)
	half := len(points) / 2
	return testing.AllocsPerRun(1, func() {
		for _, p := range points[:half] {
			s.Observe(p)
		}
		points = points[half:]
	})
}

func TestSteadyLearningInAFleetAllocatesNothing(t *testing.T) {
	for _, horizon := range []int{1, 48} {
		twin, _ := warmLoad(t, horizon, 90*48)
		series, feed := warmLoad(t, horizon, 90*48)
		if n := allocationsBehind(twin, series, feed.Take(14*48)); n != 0 {
			t.Errorf("horizon %d: a week of points made %g allocations", horizon, n)
		}
	}
}

func TestStateStaysWithinItsLimits(t *testing.T) {
	for horizon, limit := range map[int]int{1: 400_000, 48: 600_000, 336: 1_200_000} {
		series, _ := warmLoad(t, horizon, 40*48)
		if size := len(series.AppendSnapshot(nil)); size > limit {
			t.Errorf("horizon %d: the snapshot is %d bytes, want at most %d", horizon, size, limit)
		}
	}
}

// BenchmarkAge sets a series of 30 years beside one of 3. They take turns, so
// that both see the same machine.
func BenchmarkAge(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	warmLoad(b, 1, 1) // loads what all series share
	var series [2]*online.Series
	var feeds [2]*synthetic.Series
	var memory, spent [2]float64
	for i, years := range []int{3, 30} {
		before := heap()
		series[i], feeds[i] = warmLoad(b, 1, years*halfHoursInYear)
		memory[i] = heap() - before
	}
	const turn = 7 * 48
	for b.Loop() {
		for i := range series {
			points, start := feeds[i].Take(turn), time.Now()
			for _, p := range points {
				series[i].Observe(p)
			}
			spent[i] += time.Since(start).Seconds()
		}
	}
	b.ReportMetric(1e6*spent[0]/float64(b.N*turn), "µs/point-3y")
	b.ReportMetric(spent[1]/spent[0], "time-30y/3y")
	b.ReportMetric(memory[0]/1000, "KB-3y")
	b.ReportMetric(memory[1]/memory[0], "memory-30y/3y")
}

// BenchmarkRestore sets opening a snapshot beside copying its bytes.
func BenchmarkRestore(b *testing.B) {
	series, _ := warmLoad(b, 1, 2*halfHoursInYear)
	snapshot, config := series.AppendSnapshot(nil), grid("30m", "Europe/Paris", "FR", 1)
	b.Run("copy", func(b *testing.B) {
		for b.Loop() {
			_ = slices.Clone(snapshot)
		}
	})
	b.Run("restore", func(b *testing.B) {
		for b.Loop() {
			if _, err := online.Restore("load", config, snapshot); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("save", func(b *testing.B) {
		for b.Loop() {
			snapshot = series.AppendSnapshot(snapshot[:0])
		}
	})
}
