package stationary

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/models"
)

// feed learns n synthetic points, untransformed, and returns each newest z.
func feed(s models.Setting, n int, value func(i int) float64) (*Series, *models.History, []float64) {
	z, past := New(s, models.Options{}), models.NewHistory(s, models.Transform{Fixed: true, Lambda: 1}, nil)
	seen := make([]float64, n)
	for i := range n {
		past.Add(int64(i), value(i))
		z.Learn(past)
		values, _ := z.Window()
		seen[i] = values[len(values)-1]
	}
	return z, past, seen
}

func ahead(z *Series, past *models.History, n int, next float64) []float64 {
	out := make([]float64, n)
	z.Forecast(past, 1, out, func([]float64) float64 { return next })
	for i := range out {
		out[i] = past.Decode(out[i])
	}
	return out
}

func wantStandard(t *testing.T, what string, z []float64) {
	t.Helper()
	if mean, spread := stat.MeanStdDev(z, nil); math.Abs(mean) > 0.2 || math.Abs(spread-1) > 0.25 {
		t.Errorf("%s: z has mean %.2f and spread %.2f, want 0 and 1", what, mean, spread)
	}
}

func TestInflowIsStandardInEverySeason(t *testing.T) {
	for _, cycle := range []int{12, 52, 365} {
		random := rand.New(rand.NewPCG(1, 1))
		wave := func(i int) float64 { return math.Sin(2 * math.Pi * float64(i) / float64(cycle)) }
		s := models.Setting{Kind: models.Inflow, Cycle: cycle, Horizon: 12}
		z, past, seen := feed(s, 50*cycle, func(i int) float64 {
			return 100 + 40*wave(i) + (10+5*wave(i))*random.NormFloat64()
		})
		var wet, dry []float64
		for i := 10 * cycle; i < len(seen); i++ {
			if wave(i) > 0.4 {
				wet = append(wet, seen[i])
			} else if wave(i) < -0.4 {
				dry = append(dry, seen[i])
			}
		}
		wantStandard(t, fmt.Sprint("wet season of ", cycle), wet)
		wantStandard(t, fmt.Sprint("dry season of ", cycle), dry)
		for i, got := range ahead(z, past, 12, 0) {
			if want := 100 + 40*wave(i); math.Abs(got-want) > 5 {
				t.Errorf("cycle %d: z = 0 at slot %d is %.1f, want the seasonal mean %.1f", cycle, i, got, want)
			}
		}
	}
}

func TestPriceIsStandardWhenCalmAndWhenWild(t *testing.T) {
	random, price := rand.New(rand.NewPCG(1, 1)), 1000.0
	z, past, seen := feed(models.Setting{Kind: models.Price, Cycle: 52, Horizon: 3}, 1000, func(i int) float64 {
		price += float64(1+9*(i/500)) * random.NormFloat64()
		return price
	})
	wantStandard(t, "calm", seen[50:500])
	wantStandard(t, "wild", seen[550:])

	// Carrying the newest z on repeats the newest change.
	for i, got := range ahead(z, past, 3, seen[999]) {
		if want := price + float64(i+1)*(price-past.Raw(-1)); math.Abs(got-want) > 1e-6 {
			t.Errorf("lead %d is %g, want %g", i+1, got, want)
		}
	}
}

func TestLoadFollowsTheDayType(t *testing.T) {
	load := func(i int) float64 {
		swing := 30.0
		if (models.Period{Day: int32(i / 24)}).Weekday() >= 5 {
			swing = 10
		}
		return 100 + swing*math.Pow(math.Sin(math.Pi*float64(i%24)/23), 2)
	}
	const n = 22 * 24 // the next two days are a Friday and a Saturday
	z, past, _ := feed(models.Setting{Kind: models.Load, Cycle: 24, Horizon: 48}, n, load)
	for i, got := range ahead(z, past, 48, 0) {
		if math.Abs(got-load(n+i)) > 1e-6 {
			t.Errorf("lead %d is %g, want %g", i+1, got, load(n+i))
		}
	}
}

func TestRevisionsCountAndGapsAreNotTrusted(t *testing.T) {
	z, past, seen := feed(models.Setting{Kind: models.Price, Cycle: 52, Horizon: 1}, 50, func(i int) float64 { return float64(i) })
	past.Revise(49, 47)
	if recent, _ := z.Recent(past, 1); recent[0] != -seen[49] {
		t.Errorf("after a rise is revised to a fall, z is %g, want %g", recent[0], -seen[49])
	}
	for _, c := range []struct {
		index int64
		learn bool
	}{{50, true}, {53, false}, {54, true}} {
		past.Add(c.index, 50)
		if got := z.Learn(past); got != c.learn {
			t.Errorf("period %d: Learn is %v", c.index, got)
		}
	}
	values, trusted := z.Window()
	if got := fmt.Sprint(trusted[49:]); got != "[true true false false false true]" || values[49] != -seen[49] {
		t.Errorf("the window ends %v, trusted %s", values[49:], got)
	}
}
