package cluster

import "github.com/immucast/immucast/internal/state"

// euclidean is the metric with nothing to learn.
type euclidean struct{}

func (euclidean) distances(x, centres, out []float64) {
	for i := range out {
		centre, sum := centres[i*len(x):][:len(x)], 0.0
		for k, v := range x {
			d := v - centre[k]
			sum += d * d
		}
		out[i] = sum
	}
}

func (euclidean) reshape(_, _ []float64, _ *clusters) {}
func (euclidean) restart(int)                         {}
func (euclidean) State(*state.Codec)                  {}

// cMeans is fuzzy c-means with fuzzifier m = 2: u ∝ 1/d², and weights u².
type cMeans struct{ euclidean }

func (cMeans) memberships(d, _ []float64) {
	sum := 0.0
	for i := range d {
		d[i] = 1 / (d[i] + tiny)
		sum += d[i]
	}
	normalise(d, sum)
}

func (cMeans) weights(u []float64) {
	for i := range u {
		u[i] *= u[i]
	}
}
