package cluster

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/state"
)

// mixture is a Gaussian mixture fitted by stepwise EM: u ∝ π·N(x; v, Σ), and
// weights u. Σ is diagonal, or a multiple of the identity if spherical.
type mixture struct {
	dims      int
	spherical bool
	variances []float64 // by rule, then axis
	stretch   []float64 // likewise: size/variance
	sizes     []float64 // det(Σ)^(1/dims)
}

func newMixture(rules, dims int, spherical bool) *mixture {
	return &mixture{
		dims: dims, spherical: spherical,
		variances: make([]float64, rules*dims), stretch: ones(rules * dims), sizes: ones(rules),
	}
}

func (m *mixture) distances(x, centres, out []float64) {
	for i := range out {
		out[i] = stretchedDistance(x, centres[i*m.dims:], m.stretch[i*m.dims:])
	}
}

func (m *mixture) memberships(d, masses []float64) {
	// Without a floor on π, one wide cluster would starve the newly moved ones.
	floor := floats.Sum(masses)/float64(2*len(masses)) + tiny
	for i := range d {
		d[i] = math.Log(max(masses[i], floor)) - (float64(m.dims)*math.Log(m.sizes[i])+d[i]/m.sizes[i])/2
	}
	softmax(d)
}

func (*mixture) weights([]float64) {}

func (m *mixture) reshape(x, steps []float64, of *clusters) {
	for i, step := range steps {
		centre, variances := of.centre(i), m.variances[i*m.dims:][:m.dims]
		for k, v := range x {
			d := v - centre[k]
			variances[k] = (1-step)*(variances[k]+step*d*d) + tiny
		}
		if m.spherical {
			trace := floats.Sum(variances)
			m.sizes[i] = trace/float64(m.dims) + of.infancy(i) + ridge(trace, m.dims)
		} else {
			m.sizes[i] = stretchAxes(m.stretch[i*m.dims:], variances, of.infancy(i))
		}
	}
}

func (m *mixture) restart(rule int) {
	for k := rule * m.dims; k < (rule+1)*m.dims; k++ {
		m.variances[k], m.stretch[k] = 0, 1
	}
	m.sizes[rule] = ridge(0, m.dims)
}

func (m *mixture) State(c *state.Codec) {
	state.Fixed(c, m.variances)
	state.Fixed(c, m.stretch)
	state.Fixed(c, m.sizes)
}

// gathGeva is the modified Gath-Geva method, whose clusters lie along the axes:
// 1/d² = π·N(x; v, Σ) with diagonal Σ, then u ∝ 1/d² and weights u² as in
// c-means. It clusters the inputs alone, with no term for the rules' errors.
type gathGeva struct{ *mixture }

func (gathGeva) weights(u []float64) { cMeans{}.weights(u) }
