package search

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Roulette draws an index with a chance in proportion to its weight, or evenly
// if all weights are zero.
func Roulette(random *rand.Rand, weights []float64) int {
	ball := random.Float64() * floats.Sum(weights)
	for i, weight := range weights {
		if ball -= weight; ball < 0 {
			return i
		}
	}
	return random.IntN(len(weights))
}
