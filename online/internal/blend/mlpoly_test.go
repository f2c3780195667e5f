package blend

import (
	"math"
	"math/rand/v2"
	"testing"
)

// play runs rounds and returns the blend's total absolute error and last weights.
func play(b *MLPoly, rounds int, round func(i int) (forecasts []float64, actual float64)) (loss float64, weights []float64) {
	weights = make([]float64, len(b.regret))
	for i := range rounds {
		forecasts, actual := round(i)
		b.Weights(forecasts, weights)
		blended := 0.0
		for k, w := range weights {
			if w > 0 {
				blended += w * forecasts[k]
			}
		}
		loss += math.Abs(actual - blended)
		departures := make([]float64, len(forecasts))
		for k, f := range forecasts {
			departures[k] = f - blended
		}
		b.Learn(departures, actual-blended, 1)
	}
	return loss, weights
}

func TestRegretAgainstTheBestMixGrowsLikeARoot(t *testing.T) {
	for _, rounds := range []int{1000, 100_000} {
		r, best := rand.New(rand.NewPCG(1, 1)), 0.0
		// The first two are biased either way, so only their mix of 2:1 is right.
		loss, _ := play(new(New(make([]float64, 6), 1)), rounds, func(int) ([]float64, float64) {
			actual := r.NormFloat64()
			best += math.Abs(actual)
			return []float64{1, -2, 5 * r.NormFloat64()}, actual
		})
		if regret := loss - best; regret > 3*math.Sqrt(float64(rounds)) {
			t.Errorf("the regret after %d rounds is %.0f", rounds, regret)
		}
	}
}

func TestWeightMovesToWhoeverIsRightNow(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	_, weights := play(new(New(make([]float64, 4), 0.99)), 5500, func(i int) ([]float64, float64) {
		return []float64{0, 3}, float64(3*(i/5000)) + r.NormFloat64()/4
	})
	if weights[1] < 0.85 {
		t.Errorf("the weights are %v, want nearly all on the second", weights)
	}
}

func TestAnAbstainerHasNoWeightAndKeepsItsRecord(t *testing.T) {
	b := new(New(make([]float64, 4), 0.999))
	both := func(int) ([]float64, float64) { return []float64{4, 0}, 0 }
	play(b, 100, both)
	_, weights := play(b, 5000, func(int) ([]float64, float64) { return []float64{4, math.NaN()}, 0 })
	if weights[0] != 1 || weights[1] != 0 {
		t.Errorf("while it abstains the weights are %v", weights)
	}
	if _, weights = play(b, 1, both); weights[1] != 1 {
		t.Errorf("on its return the weights are %v", weights)
	}
}
