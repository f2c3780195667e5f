package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBothFormsOfLearnGiveTheSameBits(t *testing.T) {
	t.Run("32 bits", learnBothWays[float32])
	t.Run("packed", learnBothWays[int16])
}

func learnBothWays[T Entry](t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := lanes; n <= 64; n += lanes {
		start := func() (Triangle[T], *Update) {
			return make([]T, TriangleSize(n)), &Update{
				Coefficients: make([]float32, n), Diagonal: slices.Repeat([]float32{0.5}, n), Gain: noise(r, n), Noise: 0.3, Growth: 1.2, Ceiling: 0.5,
			}
		}
		fast, got := start()
		portable, want := start()
		for round := range 20 {
			if got.X, got.Err = noise(r, n), r.Float32(); round == 19 {
				got.X[n-1] = 1e6 // which packed entries cannot hold
			}
			want.X, want.Err = got.X, got.Err
			if fast.Learn(got) != portable.learn(want) || !slices.Equal(fast, portable) ||
				!slices.Equal(got.Coefficients, want.Coefficients) || !slices.Equal(got.Diagonal, want.Diagonal) {
				t.Fatalf("order %d, round %d: Learn differs from its portable form", n, round)
			}
		}
	}
}

func TestEveryEntryHasAPlaceOfItsOwn(t *testing.T) {
	const n = 3 * lanes
	u, seen := make(Triangle[int16], TriangleSize(n)), map[*int16]bool{}
	for column := range n {
		for row := range column {
			seen[u.At(row, column)] = true
		}
	}
	if len(seen) != n*(n-1)/2 {
		t.Errorf("they have %d places", len(seen))
	}
	for value, want := range map[float32]int16{1: packedOne, 0.5 / packedOne: 0, 1.5 / packedOne: 2, 9: math.MaxInt16, -1e30: math.MinInt16} {
		if u.Set(2, 11, value); *u.At(2, 11) != want {
			t.Errorf("%g is packed as %d, want %d", value, *u.At(2, 11), want)
		}
	}
}
