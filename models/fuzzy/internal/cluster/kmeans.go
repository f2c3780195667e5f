package cluster

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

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

// diagonalKMeans measures d² = Σ (x - v)²/s², where s² is each axis's variance
// over all points.
type diagonalKMeans struct {
	kMeans
	moments moments
	stretch []float64
}

func newDiagonalKMeans(dims int) *diagonalKMeans {
	return &diagonalKMeans{moments: newMoments(dims), stretch: ones(dims)}
}

func (m *diagonalKMeans) distances(x, centres, out []float64) {
	for i := range out {
		out[i] = stretchedDistance(x, centres[i*len(x):], m.stretch)
	}
}

func (m *diagonalKMeans) reshape(x, _ []float64, of *clusters) {
	m.moments.add(x, 1/of.points)
	stretchAxes(m.stretch, m.moments.variances, 0)
}

func (m *diagonalKMeans) State(c *state.Codec) {
	m.moments.State(c)
	state.Fixed(c, m.stretch)
}
