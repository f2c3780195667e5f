package online_test

import (
	"testing"
	"time"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/online"
)

// warmWithWeather returns a half-hourly load at horizon 48 that has learned 20
// days, and the next points. It has a temperature if inputs names "drive".
func warmWithWeather(tb testing.TB, models, inputs []string, more int) (*online.Series, []online.Measurement) {
	const warm = 20 * 48
	start, step := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC), 30*time.Minute
	var weather []online.InputPoint
	for _, p := range synthetic.Temperature(1, start, step).Take(warm + more + 48) {
		weather = append(weather, online.InputPoint{Time: p.Time, Value: p.Value})
	}
	points := synthetic.Load(1, start, step).Take(warm + more)
	s, _ := taught(tb, online.Config{Kind: "load", Horizon: 48, Models: models, Inputs: inputs}, inputOf(tb, weather), points[:warm])
	return s, points[warm:]
}

func TestADayAheadWithWeatherIsSmallAndAllocatesNothing(t *testing.T) {
	for blend, limit := range map[string]int{"default": 600_000, "light": 64_000} {
		twin, _ := warmWithWeather(t, []string{blend}, []string{"drive"}, 6*48)
		s, points := warmWithWeather(t, []string{blend}, []string{"drive"}, 6*48)
		if size := len(s.AppendSnapshot(nil)); size > limit {
			t.Errorf("%s: the snapshot is %d bytes, want at most %d", blend, size, limit)
		}
		if n := allocationsBehind(twin, s, points); n != 0 {
			t.Errorf("%s: three days of points made %g allocations", blend, n)
		}
	}
}

func TestAnInputAddsLittleState(t *testing.T) {
	for blend, limit := range map[string]int{"default": 125_000, "light": 14_000} {
		blind, _ := warmWithWeather(t, []string{blend}, nil, 0)
		s, _ := warmWithWeather(t, []string{blend}, []string{"drive"}, 96)
		if added := len(s.AppendSnapshot(nil)) - len(blind.AppendSnapshot(nil)); added > limit {
			t.Errorf("%s: the input adds %d bytes, want at most %d", blend, added, limit)
		}
	}
}

// BenchmarkOneInput sets a load with a temperature beside one without.
func BenchmarkOneInput(b *testing.B) {
	for _, blend := range []string{"default", "light"} {
		for _, inputs := range [][]string{nil, {"drive"}} {
			b.Run(blend+[]string{"", "-with-input"}[len(inputs)], func(b *testing.B) {
				s, points := warmWithWeather(b, []string{blend}, inputs, b.N)
				b.ReportAllocs()
				b.ResetTimer()
				for _, p := range points {
					s.Observe(p)
				}
			})
		}
	}
}
