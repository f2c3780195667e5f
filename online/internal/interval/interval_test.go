package interval

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachBoundFindsItsLevelInEachSeason(t *testing.T) {
	const rounds = 40_000
	for name, draw := range map[string]func(*rand.Rand) float64{
		"normal": (*rand.Rand).NormFloat64,
		"skewed": func(r *rand.Rand) float64 { return r.ExpFloat64() - math.Ln2 },
		"heavy":  func(r *rand.Rand) float64 { return r.NormFloat64() * math.Exp(r.NormFloat64()) },
	} {
		r, tracker := rand.New(rand.NewPCG(1, 1)), New(make([]float32, 2), Rates{Memory: 500, SeasonMemory: 100, Step: 0.02})
		var below [2]Bounds
		for i := range rounds {
			season, bounds := i%2, tracker.Bounds()
			err := draw(r) * float64(1+4*season)
			for j := range bounds {
				if bounds[j] *= tracker.Factor(season, false); err <= bounds[j] {
					below[season][j] += 2.0 / rounds
				}
			}
			if !slices.IsSorted(bounds[:]) {
				t.Fatalf("%s: the bounds %v cross", name, bounds)
			}
			tracker.Learn(err, bounds, season, false, 1)
		}
		for season := range below {
			for j, level := range Levels {
				if math.Abs(below[season][j]-level) > 0.01 {
					t.Errorf("%s, season %d: %.3f of errors are below the bound for %.3f", name, season, below[season][j], level)
				}
			}
		}
	}
}

func TestOneHugeErrorBarelyMovesTheSize(t *testing.T) {
	tracker := New(make([]float32, 1), Rates{Memory: 100, SeasonMemory: 40, Step: 0.02})
	for range 200 {
		tracker.Learn(1, tracker.Bounds(), 0, false, 1)
	}
	tracker.Learn(1e9, tracker.Bounds(), 0, false, 1)
	if got := tracker.Size(); math.Abs(got-1.03) > 1e-9 {
		t.Errorf("the size is %g, want 1.03", got)
	}
}
