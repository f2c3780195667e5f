package cluster

import "github.com/immucast/immucast/internal/state"

// diagonal replaces a method's Euclidean distance with d² = Σ (x - v)²/s²,
// where s² is each axis's variance over all points.
type diagonal struct {
	method
	moments moments
	stretch []float64
}

func newDiagonal(of method, dims int) *diagonal {
	return &diagonal{method: of, moments: newMoments(dims), stretch: ones(dims)}
}

func (m *diagonal) distances(x, centres, out []float64) {
	for i := range out {
		out[i] = stretchedDistance(x, centres[i*len(x):], m.stretch)
	}
}

func (m *diagonal) reshape(x, _ []float64, of *clusters) {
	m.moments.add(x, 1/of.points)
	stretchAxes(m.stretch, m.moments.variances, 0)
}

func (m *diagonal) State(c *state.Codec) {
	m.moments.State(c)
	state.Fixed(c, m.stretch)
}
