package immune

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/immucast/immucast/internal/state"
)

// clonal is model I, clonal selection. An antibody (p, q) recognises the
// antigens within one radius r of p, and its score is its mean δ on them. Each
// antigen keeps the best antibody that recognises it, and the rest die.
type clonal struct {
	radius float32 // 0 follows the antigens' spacing
	beta   float64
	source *rand.PCG

	antigens  antigens
	champions []int32 // by antigen: the antibody that it keeps, or -1
	// There is one row more than antigens, so one is always free for a newcomer.
	antibodies pairs
	kept       []int32 // by antibody: how many antigens keep it
	scores     []float32
	scored     []float32 // how many errors are in each score

	recognised []int // scratch
}

const (
	// theta is the standard deviation of κ, the noise in a mutation.
	theta = 0.01
	// radiusInSpacings is the automatic radius, in nearest-neighbour distances.
	radiusInSpacings = 2
)

func newClonal(capacity, inputs, outputs int, radius, beta float64, seed uint64) *clonal {
	return &clonal{
		radius: float32(radius), beta: beta, source: rand.NewPCG(seed, 1),
		antigens: antigens{pairs: newPairs(capacity, inputs, outputs)}, champions: slices.Repeat([]int32{-1}, capacity),
		antibodies: newPairs(capacity+1, inputs, outputs), kept: make([]int32, capacity+1),
		scores: make([]float32, capacity+1), scored: make([]float32, capacity+1),
	}
}

func (m *clonal) reach() float32 {
	if m.radius > 0 {
		return m.radius
	}
	return max(radiusInSpacings*m.antigens.usualDistance, 1e-3)
}

// present shows a new antigen to the antibodies, adds a copy of it to them,
// and runs one round of selection on it.
func (m *clonal) present(antigen pair) {
	row := m.antigens.add(antigen)
	m.crown(row, -1)
	for k, kept := range m.kept {
		if kept > 0 && separation(m.antibodies.x(k), antigen.x) < m.reach() {
			m.scored[k] = min(m.scored[k]+1, float32(m.antigens.held))
			m.scores[k] += (antigen.missedBy(m.antibodies.y(k)) - m.scores[k]) / m.scored[k]
			m.offer(row, k)
		}
	}
	m.challenge(antigen)
	m.round(row, row+1)
}

// round clones every antibody once for each antigen that it recognises among
// the rows [from, to), and lets the clones compete.
func (m *clonal) round(from, to int) {
	var clones []pair
	for k, kept := range m.kept {
		for row := from; row < to && kept > 0; row++ {
			if separation(m.antibodies.x(k), m.antigens.x(row)) < m.reach() {
				clones = append(clones, m.mutate(m.antibodies.at(k), m.antigens.at(row)))
			}
		}
	}
	for _, clone := range clones {
		m.challenge(clone)
	}
}

// mutate returns v + η(u - v), with η = 2/(1 + exp(-βδ|κ|)) - 1 and
// κ ~ N(1, θ): the worse v forecasts u, the further its clone moves toward u.
func (m *clonal) mutate(v, u pair) pair {
	kappa := 1 + theta*rand.New(m.source).NormFloat64()
	eta := float32(math.Tanh(m.beta * float64(u.missedBy(v.y)) * math.Abs(kappa) / 2))
	genes := slices.Concat(v.x, v.y)
	v.x, v.y = genes[:len(u.x)], genes[len(u.x):]
	for i := range v.x {
		v.x[i] += eta * (u.x[i] - v.x[i])
	}
	for i := range v.y {
		v.y[i] += eta * (u.y[i] - v.y[i])
	}
	return v
}

// challenge scores a newcomer and offers it to each antigen that it recognises.
func (m *clonal) challenge(antibody pair) {
	var sum float32
	m.recognised = m.recognised[:0]
	for row, r := 0, m.reach(); row < m.antigens.held; row++ {
		if separation(antibody.x, m.antigens.x(row)) < r {
			m.recognised = append(m.recognised, row)
			sum += m.antigens.at(row).missedBy(antibody.y)
		}
	}
	if len(m.recognised) == 0 {
		return
	}
	k := slices.Index(m.kept, 0)
	m.antibodies.put(k, antibody)
	m.scored[k] = float32(len(m.recognised))
	m.scores[k] = sum / m.scored[k]
	for _, row := range m.recognised {
		m.offer(row, k)
	}
}

func (m *clonal) offer(row, antibody int) {
	if holder := m.champions[row]; holder < 0 || m.scores[antibody] < m.scores[holder] {
		m.crown(row, antibody)
	}
}

func (m *clonal) crown(row, antibody int) {
	if holder := m.champions[row]; holder >= 0 {
		m.kept[holder]--
	}
	if m.champions[row] = int32(antibody); antibody >= 0 {
		m.kept[antibody]++
	}
}

// respond weights each antibody by its affinity for x.
func (m *clonal) respond(x []float32, votes []vote) []vote {
	for k, kept := range m.kept {
		if kept == 0 {
			continue
		}
		if a := affinityWithin(separation(m.antibodies.x(k), x), m.reach()); a > 0 {
			votes = append(votes, vote{m.antibodies.at(k), a})
		}
	}
	return votes
}

func (m *clonal) size() int {
	living := 0
	for _, kept := range m.kept {
		living += int(min(kept, 1))
	}
	return living
}

func (m *clonal) State(c *state.Codec) {
	c.Random(m.source)
	m.antigens.State(c)
	m.antibodies.State(c)
	state.Fixed(c, m.scores)
	state.Fixed(c, m.scored)
	state.Fixed(c, m.champions)
	if !c.Restoring() {
		return
	}
	clear(m.kept)
	for _, k := range m.champions {
		valid := -1 <= k && int(k) < len(m.kept)
		if c.Require(valid, "antibody"); valid && k >= 0 {
			m.kept[k]++
		}
	}
}
