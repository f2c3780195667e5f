package cluster

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/immucast/immucast/internal/state"
)

// gustafsonKessel is c-means in which each cluster has its own metric,
// d² = det(F)^(1/dims) · (x - v)ᵀF⁻¹(x - v), with F its fuzzy covariance.
// Clusters may lie in any direction, but all have the same volume.
type gustafsonKessel struct {
	cMeans
	dims int
	// Lower triangles of square matrices, rule after rule.
	covariances []float64
	whiteners   []float64 // W, such that d² = |W(x - v)|²
}

func newGustafsonKessel(rules, dims int) *gustafsonKessel {
	return &gustafsonKessel{
		dims: dims, covariances: make([]float64, rules*dims*dims), whiteners: make([]float64, rules*dims*dims),
	}
}

func (m *gustafsonKessel) matrix(all []float64, rule int) []float64 {
	return all[rule*m.dims*m.dims:][:m.dims*m.dims]
}

func (m *gustafsonKessel) distances(x, centres, out []float64) {
	for i := range out {
		centre, whitener := centres[i*m.dims:], m.matrix(m.whiteners, i)
		out[i] = 0
		for row := range m.dims {
			z := 0.0
			for k, w := range whitener[row*m.dims:][:row+1] {
				z += w * (x[k] - centre[k])
			}
			out[i] += z * z
		}
	}
}

func (m *gustafsonKessel) reshape(x, steps []float64, of *clusters) {
	for i, step := range steps {
		centre, f, trace := of.centre(i), m.matrix(m.covariances, i), 0.0
		for row := range m.dims {
			for k := range row + 1 {
				at := row*m.dims + k
				f[at] = (1-step)*(f[at]+step*(x[row]-centre[row])*(x[k]-centre[k])) + tiny
			}
			trace += f[row*m.dims+row]
		}
		m.whiten(i, ridge(trace, m.dims)+of.infancy(i))
	}
}

// whiten sets W = det(L)^(1/dims) · L⁻¹, where LLᵀ = F + extra·I.
func (m *gustafsonKessel) whiten(rule int, extra float64) {
	n, w := m.dims, m.matrix(m.whiteners, rule)
	copy(w, m.matrix(m.covariances, rule))
	for k := range n {
		w[k*n+k] += extra
	}
	lower, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: w})
	if !ok || !lapack64.Trtri(lower) {
		m.restart(rule)
		return
	}
	logs := 0.0
	for k := range n {
		logs += math.Log(w[k*n+k])
	}
	floats.Scale(math.Exp(-logs/float64(n)), w)
}

func (m *gustafsonKessel) restart(rule int) {
	w := m.matrix(m.whiteners, rule)
	clear(m.matrix(m.covariances, rule))
	clear(w)
	for k := range m.dims {
		w[k*m.dims+k] = 1
	}
}

func (m *gustafsonKessel) State(c *state.Codec) {
	state.Fixed(c, m.covariances)
	state.Fixed(c, m.whiteners)
}
