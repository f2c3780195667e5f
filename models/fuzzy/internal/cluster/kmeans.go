package cluster

import "math"

// kMeans is fuzzy k-means. It has the equations of c-means, here with the
// crisper fuzzifier m = 1.5: u ∝ 1/d⁴, and weights u^1.5.
type kMeans struct{ euclidean }

func (kMeans) memberships(d, _ []float64) {
	sum := 0.0
	for i := range d {
		d[i] = 1 / (d[i]*d[i] + tiny)
		sum += d[i]
	}
	normalise(d, sum)
}

func (kMeans) weights(u []float64) {
	for i := range u {
		u[i] *= math.Sqrt(u[i])
	}
}
