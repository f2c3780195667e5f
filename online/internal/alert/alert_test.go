package alert

import (
	"math/rand/v2"
	"testing"

	"github.com/immucast/immucast/models"
)

// watcher feeds a monitor a load of 1000, whose usual error is 4.
type watcher struct {
	*Monitor
	index int64
	fired [kinds]int
}

func newWatcher() *watcher { return &watcher{Monitor: New(models.Load, 48, Settings{})} }

func (w *watcher) err(size float64) {
	w.index++
	p := Point{Index: w.index, Actual: 1000 + size, Forecast: 1000, Usual: 4, Turbulence: 1, Size: 1000, Moved: true}
	for _, in := range w.Observe(&p) {
		if in.Firing && in.Since == in.At {
			w.fired[in.Kind]++
		}
	}
}

func TestWhatEachPatternOfErrorsFires(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name  string
		n     int
		err   func(i int) float64
		fired [kinds]int
	}{
		{"ten years of normal errors", 175_000, func(int) float64 { return 5 * random.NormFloat64() }, [kinds]int{}},
		{"one-sided", 100, func(int) float64 { return 6 }, [kinds]int{Drift: 1}},
		{"slightly one-sided for days", 500, func(int) float64 { return -2.5 + 4*random.NormFloat64() }, [kinds]int{Drift: 1}},
		{"large both ways", 100, func(i int) float64 { return float64(24*(i%2) - 12) }, [kinds]int{Drift: 1}},
		{"hovering at the limit", 100, func(i int) float64 { return float64(34 + 4*(i%2)) }, [kinds]int{Spike: 1}},
		{"a spike a day", 100 * 48, func(i int) float64 { return 5*random.NormFloat64() + float64(55*(i%48/47)) }, [kinds]int{Spike: 100}},
	} {
		w := newWatcher()
		for i := range 500 {
			w.err(float64(8*(i%2) - 4))
		}
		for i := range c.n {
			w.err(c.err(i))
		}
		if w.fired != c.fired {
			t.Errorf("%s: fired %v drifts, spikes and flatlines, want %v", c.name, w.fired, c.fired)
		}
	}
}

func TestACalmPointAllocatesNothing(t *testing.T) {
	w := newWatcher()
	if n := testing.AllocsPerRun(200, func() { w.err(1) }); n > 0 {
		t.Errorf("%g allocations a point", n)
	}
}

func BenchmarkObserve(b *testing.B) {
	w := newWatcher()
	for b.Loop() {
		w.err(float64(8*(w.index%2) - 4))
	}
}
