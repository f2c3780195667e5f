package cluster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/state"
)

// moments is the running mean and variance of each axis.
type moments struct{ means, variances []float64 }

func newMoments(dims int) moments { return moments{make([]float64, dims), make([]float64, dims)} }

// add gives x the share step of the whole weight.
func (m moments) add(x []float64, step float64) {
	for k, v := range x {
		d := v - m.means[k]
		m.means[k] += step * d
		m.variances[k] = (1-step)*(m.variances[k]+step*d*d) + tiny
	}
}

func (m moments) State(c *state.Codec) {
	state.Fixed(c, m.means)
	state.Fixed(c, m.variances)
}

// ridge is what to add to each variance of a cluster so that its covariance
// can be inverted: a share of the mean variance, which keeps the axes' lengths
// within about 1:20, and a floor for data that does not move at all.
func ridge(trace float64, dims int) float64 { return 0.005*trace/float64(dims) + 1e-6 }

// infancy is the variance lent to a cluster that has few points of its own:
// that of a usual cluster, counted as two points.
func (c *clusters) infancy(rule int) float64 {
	return c.scatter / float64(c.dims) * 2 / (2 + c.masses[rule])
}

// stretchAxes writes the diagonal metric of determinant 1 for the given
// variances, each raised by extra, and returns their geometric mean.
func stretchAxes(stretch, variances []float64, extra float64) float64 {
	extra += ridge(floats.Sum(variances), len(variances))
	logs := 0.0
	for _, v := range variances {
		logs += math.Log(v + extra)
	}
	size := math.Exp(logs / float64(len(variances)))
	for k, v := range variances {
		stretch[k] = size / (v + extra)
	}
	return size
}

func stretchedDistance(x, centre, stretch []float64) float64 {
	sum := 0.0
	for k, v := range x {
		d := v - centre[k]
		sum += stretch[k] * d * d
	}
	return sum
}

// softmax turns logarithms of weights into shares, in place. The largest is
// taken out first, so that far from every centre they do not all underflow.
func softmax(logs []float64) {
	top, sum := floats.Max(logs), 0.0
	for i, v := range logs {
		logs[i] = math.Exp(max(v-top, -100))
		sum += logs[i]
	}
	normalise(logs, sum)
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
