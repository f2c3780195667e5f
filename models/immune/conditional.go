package immune

import (
	"math"
	"math/bits"

	"github.com/immucast/immucast/internal/state"
)

// conditional is model II. Every antigen is also an antibody (p, q), with a
// region around p and another around q. Each region reaches as far as the
// nearest antigen of class B, one that q misses by more than the threshold
// (the paper's b = c = 1). The weight of q_j is
//
//	Σᵢ a(pᵢ, x) · L(j, i)
//
// where L counts the antigens inside both the region of q_j and that of pᵢ.
// Regions are kept up to date as antigens come and go, so that with a fixed
// threshold the result is that of a batch fit to the antigens held.
type conditional struct {
	threshold float32 // in percent; 0 follows the nearest neighbours' errors
	antigens  antigens
	inputs    regions
	outputs   regions

	distances []float32 // scratch
	votes     []float64 // scratch
}

// thresholdInMisses is the automatic threshold, in nearest neighbours' errors.
const thresholdInMisses = 2

func newConditional(capacity, inputs, outputs int, threshold float64) *conditional {
	m := &conditional{
		threshold: float32(threshold), antigens: antigens{pairs: newPairs(capacity, inputs, outputs)},
		distances: make([]float32, capacity), votes: make([]float64, capacity),
	}
	m.inputs, m.outputs = newRegions(capacity, m.antigens.x), newRegions(capacity, m.antigens.y)
	return m
}

// classB reports whether antibody k forecasts antigen j badly.
func (m *conditional) classB(k, j int) bool {
	threshold := m.threshold
	if threshold == 0 {
		threshold = thresholdInMisses * m.antigens.usualMiss
	}
	return m.antigens.at(j).missedBy(m.antigens.y(k)) > threshold
}

func (m *conditional) present(antigen pair) {
	row := m.antigens.add(antigen)
	for k := range m.antigens.held {
		for _, r := range [...]*regions{&m.inputs, &m.outputs} {
			inside := separation(r.pattern(k), r.pattern(row)) < r.radii[k]
			if k == row || int(r.limits[k]) == row || (inside && m.classB(k, row)) {
				m.survey(r, k)
			} else {
				r.mark(k, row, inside)
			}
		}
	}
}

// survey draws antibody k's region afresh.
func (m *conditional) survey(r *regions, k int) {
	r.radii[k], r.limits[k] = math.MaxFloat32, -1
	distances := m.distances[:m.antigens.held]
	for j := range distances {
		distances[j] = separation(r.pattern(k), r.pattern(j))
		if distances[j] < r.radii[k] && m.classB(k, j) {
			r.radii[k], r.limits[k] = distances[j], int32(j)
		}
	}
	for j, d := range distances {
		r.mark(k, j, d < r.radii[k])
	}
}

// respond sums by antigen first, which spares it the table L: an antigen gets
// the affinities of the stimulated regions that hold it, and q_j gets the sum
// over the antigens in its region.
func (m *conditional) respond(x []float32, votes []vote) []vote {
	clear(m.votes)
	for i := range m.antigens.held {
		if a := affinityWithin(separation(m.antigens.x(i), x), m.inputs.radii[i]); a > 0 {
			m.inputs.each(i, func(antigen int) { m.votes[antigen] += a })
		}
	}
	for j := range m.antigens.held {
		weight := 0.0
		m.outputs.each(j, func(antigen int) { weight += m.votes[antigen] })
		if weight > 0 {
			votes = append(votes, vote{m.antigens.at(j), weight})
		}
	}
	return votes
}

func (m *conditional) size() int { return m.antigens.held }

func (m *conditional) State(c *state.Codec) {
	m.antigens.State(c)
	m.inputs.State(c)
	m.outputs.State(c)
}

// regions is a ball around one pattern of each antibody.
type regions struct {
	pattern func(row int) []float32
	radii   []float32
	limits  []int32  // the antigen that sets each radius, or -1
	members []uint64 // by antibody, a bit for each antigen inside
	words   int
}

func newRegions(capacity int, pattern func(int) []float32) regions {
	words := (capacity + 63) / 64
	return regions{pattern, make([]float32, capacity), make([]int32, capacity), make([]uint64, capacity*words), words}
}

func (r *regions) mark(k, antigen int, inside bool) {
	word, bit := &r.members[k*r.words+antigen/64], uint64(1)<<(antigen%64)
	if *word &^= bit; inside {
		*word |= bit
	}
}

func (r *regions) each(k int, visit func(antigen int)) {
	for i, word := range r.members[k*r.words:][:r.words] {
		for ; word != 0; word &= word - 1 {
			visit(64*i + bits.TrailingZeros64(word))
		}
	}
}

func (r *regions) State(c *state.Codec) {
	state.Fixed(c, r.radii)
	state.Fixed(c, r.limits)
	state.Fixed(c, r.members)
	if used := len(r.radii) % 64; used > 0 {
		for i := r.words - 1; i < len(r.members); i += r.words {
			c.Require(r.members[i]>>used == 0, "region")
		}
	}
}
