package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(r *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(r.NormFloat64())
	}
	return x
}

func TestDistancesMatchTheirDefinition(t *testing.T) {
	const streams, periods = 24, 60
	r := rand.New(rand.NewPCG(3, 4))
	penalty, unit := slices.Repeat([]float32{1, 2, 3}, streams/3), slices.Repeat([]float32{0.016, 0.032}, streams/2)
	build := func() *Distances {
		return &Distances{
			Drift: make([]float32, streams), Shape: make([]float32, streams), Wiggles: make([]float32, streams),
			Penalty: penalty, Decay: 0.9, Mix: 0.3,
		}
	}
	fast, portable := build(), build()
	got, want := make([]float32, streams), make([]float32, streams)
	var differences [streams][]float64
	for _, change := range noise(r, periods) {
		stored := make([]int8, streams)
		for i := range stored {
			stored[i] = int8(r.IntN(250) - 125)
			differences[i] = append(differences[i], float64(change)-float64(stored[i])*float64(unit[i]))
		}
		fast.Step(change, stored, unit, got)
		portable.Total = fast.Total
		portable.step(change, stored, unit, want)
		if !slices.Equal(got, want) {
			t.Fatalf("Step gave %v, and its portable form %v", got, want)
		}
	}
	for i, history := range differences {
		sum, built, weight := 0.0, 0.0, 1.0
		for _, e := range slices.Backward(history) {
			built += e
			sum += weight * (e*e + 0.3*built*built)
			weight *= 0.9
		}
		if sum *= float64(penalty[i]); math.Abs(float64(got[i])/sum-1) > 1e-4 {
			t.Errorf("stream %d is at %g, want %g", i, got[i], sum)
		}
	}
}

func TestFirstBelowAgreesWithASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		values := append(noise(r, r.IntN(40)), float32(math.NaN()), -2)
		r.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		want := slices.IndexFunc(append(values, -3), func(v float32) bool { return v < -2 })
		if got := FirstBelow(values, -2); got != want {
			t.Fatalf("got %d, want %d in %v", got, want, values)
		}
	}
}
