package e2e

import (
	"math"
	"testing"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

var defaultLoad = online.Config{Kind: "load"}

// expect returns the next period's forecast after each point, as the engine
// gives it with no daemon around it.
func expect(tb testing.TB, series string, c online.Config, points []online.Measurement) (values []float64) {
	tb.Helper()
	model := must(online.New(series, c))(tb)
	for _, p := range points {
		result := model.Observe(p)
		if len(result.Forecasts) == 0 {
			tb.Fatalf("no forecast after %v: %s %s", p.Time, result.Outcome, result.Detail)
		}
		values = append(values, result.Forecasts[0].Value)
	}
	return values
}

// sameForecasts requires messages to hold these values, bit for bit.
func sameForecasts(tb testing.TB, got []wire.ForecastMessage, want []float64) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("got %d forecasts, want %d", len(got), len(want))
	}
	for i, m := range got {
		if value := float64(m.Forecasts[0].Value); !sameBits(value, want[i]) {
			tb.Fatalf("%s: forecast %d, from %v, is %v; want %v", m.Series, i, m.Origin, value, want[i])
		}
	}
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func last[T any](all []T, n int) []T { return all[len(all)-n:] }
