// Package cluster divides an input space among fuzzy rules, one point at a time.
//
// Every method keeps the running form of its batch equations: means and
// covariances weighted by membership, with old points forgotten. Inputs should
// be of order 1.
package cluster

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// Partition gives each rule its share of any input.
type Partition interface {
	// Learn moves the rules toward x, which must be finite.
	Learn(x []float64)
	// Memberships writes Rules() shares that sum to 1. It changes no state.
	Memberships(x, out []float64)
	// Centre returns a copy of a rule's position.
	Centre(rule int) []float64
	Rules() int
	State(c *state.Codec)
}

// Methods names the six clusterers.
var Methods = []string{"fcm", "fkm", "gk", "gg", "gmm-spherical", "gmm-diagonal"}

// Diagonal names the form with diagonal distance, for the methods that have one.
var Diagonal = map[string]string{"fcm": "fcm-diagonal", "fkm": "fkm-diagonal"}

// New returns a partition by one of Methods or Diagonal, and panics at any
// other name. Each point multiplies the weight of earlier ones by forgetting,
// in (0, 1].
func New(method string, rules, dims int, forgetting float64) Partition {
	return newClusters(method, rules, dims, forgetting)
}

// method is what sets one clusterer apart from the others.
type method interface {
	// distances writes the squared distance from x to each of len(out) centres,
	// in a metric of determinant 1, so that all compare with Euclidean ones.
	distances(x, centres, out []float64)
	// memberships turns those distances into shares, in place.
	memberships(d, masses []float64)
	// weights turns memberships into the point's weight in each mean, in place.
	weights(u []float64)
	// reshape sees x before the centres move toward it by the given steps.
	reshape(x, steps []float64, of *clusters)
	// restart forgets the shape of a rule that has been moved.
	restart(rule int)
	State(c *state.Codec)
}

// clusters is the part that all methods share: v += w/Σw · (x - v).
type clusters struct {
	method     method
	dims       int
	forgetting float64

	centres   []float64 // by rule, then axis
	masses    []float64 // Σw of each rule
	placed    int       // rules that have a centre
	seen      float64
	points    float64 // Σ1, forgotten as the masses are
	scatter   float64 // mean squared distance to the nearest centre
	placement placement

	point, shares []float64 // scratch
}

func newClusters(name string, rules, dims int, forgetting float64) *clusters {
	c := &clusters{
		dims: dims, forgetting: forgetting,
		centres: make([]float64, rules*dims), masses: make([]float64, rules), placement: newPlacement(rules),
		point: make([]float64, dims), shares: make([]float64, rules),
	}
	switch name {
	case "fcm":
		c.method = cMeans{}
	case "fkm":
		c.method = kMeans{}
	case "fcm-diagonal":
		c.method = newDiagonal(cMeans{}, dims)
	case "fkm-diagonal":
		c.method = newDiagonal(kMeans{}, dims)
	case "gk":
		c.method = newGustafsonKessel(rules, dims)
	case "gg":
		c.method = gathGeva{newMixture(rules, dims, false)}
	case "gmm-spherical":
		c.method = newMixture(rules, dims, true)
	case "gmm-diagonal":
		c.method = newMixture(rules, dims, false)
	default:
		panic("cluster: unknown method " + name)
	}
	return c
}

func (c *clusters) Rules() int { return len(c.masses) }

func (c *clusters) Centre(rule int) []float64 { return append([]float64(nil), c.centre(rule)...) }

func (c *clusters) centre(rule int) []float64 { return c.centres[rule*c.dims : (rule+1)*c.dims] }

func (c *clusters) Memberships(x, out []float64) {
	out = out[:c.Rules()]
	if c.placed == 0 {
		for i := range out {
			out[i] = 1 / float64(len(out))
		}
		return
	}
	clear(out[c.placed:])
	c.method.distances(c.confine(x), c.centres, out[:c.placed])
	c.method.memberships(out[:c.placed], c.masses)
}

func (c *clusters) Learn(x []float64) {
	x = c.confine(x)
	c.seen++
	// The n-th point counts n times, so that the poor memberships of the
	// first ones fade even with no forgetting.
	keep := min(c.forgetting, c.seen/(c.seen+1))
	c.points = keep*c.points + 1
	c.method.distances(x, c.centres, c.shares[:c.placed])
	if rule := c.ruleToMove(c.shares[:c.placed], keep); rule >= 0 {
		copy(c.centre(rule), x)
		c.masses[rule] = 0
		c.method.restart(rule)
		c.method.distances(x, c.centres, c.shares[:c.placed])
	}

	steps := c.shares[:c.placed]
	c.method.memberships(steps, c.masses)
	c.method.weights(steps)
	for i, w := range steps {
		c.masses[i] = keep*c.masses[i] + w + tiny
		steps[i] = w / c.masses[i]
	}
	c.method.reshape(x, steps, c)
	for i, step := range steps {
		centre := c.centres[i*len(x):][:len(x)]
		for k, v := range x {
			centre[k] += step * (v - centre[k])
		}
	}
}

const (
	// reach bounds each coordinate, so that no square overflows.
	reach = 1e3
	// tiny keeps divisors above zero, and fading sums clear of slow denormals.
	tiny = 1e-30
)

func (c *clusters) confine(x []float64) []float64 {
	for k, v := range x[:c.dims] {
		if math.Abs(v) > reach {
			v = math.Copysign(reach, v)
		}
		c.point[k] = v
	}
	return c.point
}

func (c *clusters) State(codec *state.Codec) {
	state.Fixed(codec, c.centres)
	state.Fixed(codec, c.masses)
	codec.Bounded(&c.placed, 0, c.Rules())
	state.Values(codec, &c.seen, &c.points, &c.scatter)
	state.Fixed(codec, c.placement.errors)
	state.Fixed(codec, c.placement.utilities)
	c.method.State(codec)
}

// normalise scales values to sum to 1, given their sum.
func normalise(values []float64, sum float64) {
	scale := 1 / sum
	for i := range values {
		values[i] *= scale
	}
}
