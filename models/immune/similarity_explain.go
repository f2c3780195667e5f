package immune

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/immucast/immucast/models"
)

const antibodiesShown = 5

// Explain shows the antibodies with most weight in the current forecast.
func (m *similarity) Explain(past *models.History) models.Explanation {
	c, scale := m.consult(past)
	e := models.Explanation{
		Summary: fmt.Sprintf("%d of %d antibodies respond", len(m.votes), m.populationAt(past, 0).size()),
	}
	if m.likelihood != nil {
		e.Summary += fmt.Sprintf(", Box-Cox λ = %.1f", m.likelihood.lambda())
	}
	total := tally(m.votes, nil)
	slices.SortStableFunc(m.votes, func(a, b vote) int { return cmp.Compare(b.weight, a.weight) })
	for _, v := range m.votes[:min(len(m.votes), antibodiesShown)] {
		shape := m.unfold(v.pair)
		for i, y := range shape {
			shape[i] = scale.Decode(c.decodeOutput(y))
		}
		if !slices.ContainsFunc(shape, func(z float64) bool { return math.IsNaN(z) || math.IsInf(z, 0) }) {
			e.Memories = append(e.Memories, models.Memory{Day: int(v.day), Weight: v.weight / total, Shape: shape, Now: m.span() - 1})
		}
	}
	return e
}

// unfold lays a pair out in time order, in y's coding, with straight lines
// between the lags that x samples.
func (m *similarity) unfold(p pair) []float64 {
	shape := make([]float64, m.span(), m.span()+len(p.y))
	for k := 1; k < len(m.lags); k++ {
		near, far := m.lags[k-1], m.lags[k]
		for lag := near + 1; lag <= far; lag++ {
			share := float32(lag-near) / float32(far-near)
			shape[len(shape)-1-lag] = float64(p.x[k-1] + share*(p.x[k]-p.x[k-1]) - p.x[0])
		}
	}
	for _, y := range p.y {
		shape = append(shape, float64(y))
	}
	return shape
}
