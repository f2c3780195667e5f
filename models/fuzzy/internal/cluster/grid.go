package cluster

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// grid puts a Gaussian set, exp(-(x - v)²/2σ²), on each axis at each cluster's
// centre, and has a rule for every choice of one set an axis. A rule's
// membership is the product of its sets', scaled so that all sum to 1.
type grid struct {
	*clusters
	rules   int
	width   float64
	moments moments
}

// NewGrid returns a grid over the centres of as many clusters as there are
// sets. On each axis, σ is width times the standard deviation of the input.
func NewGrid(method string, sets, dims int, forgetting, width float64) Partition {
	return &grid{
		clusters: newClusters(method, sets, dims, forgetting),
		rules:    int(math.Pow(float64(sets), float64(dims))), width: width, moments: newMoments(dims),
	}
}

func (g *grid) Rules() int { return g.rules }

func (g *grid) Learn(x []float64) {
	g.clusters.Learn(x)
	g.moments.add(g.confine(x), 1/g.points)
}

// Centre reads the rule's number as one digit an axis, the first axis lowest.
func (g *grid) Centre(rule int) []float64 {
	sets, position := g.clusters.Rules(), make([]float64, g.dims)
	for k := range position {
		position[k] = g.centre(rule % sets)[k]
		rule /= sets
	}
	return position
}

func (g *grid) Memberships(x, out []float64) {
	out[0] = 1
	filled, sets := 1, g.shares
	for k, v := range g.confine(x) {
		variance := g.width * g.width * (g.moments.variances[k] + ridge(0, 1))
		for set := range sets {
			d := v - g.centre(set)[k]
			sets[set] = -d * d / (2 * variance)
		}
		softmax(sets)
		// Backwards, as the first set's block is the one being read.
		for set := len(sets) - 1; set >= 0; set-- {
			for i, u := range out[:filled] {
				out[set*filled+i] = u * sets[set]
			}
		}
		filled *= len(sets)
	}
}

func (g *grid) State(c *state.Codec) {
	g.clusters.State(c)
	g.moments.State(c)
}
