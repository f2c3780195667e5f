package immune

import (
	"fmt"
	"math"
	"slices"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/regress"
)

const (
	// caseShare of the antibodies take part in a forecast: prices and inflows
	// are mostly noise, which only a wide radius averages out.
	caseShare = 0.25
	// caseShrinkage is how many antibodies' worth of weight goes to a target of 0.
	caseShrinkage = 25.0
	// caseRidge damps the trend among the recognised, the more the fewer they are.
	caseRidge = 20.0
	// caseClip bounds the targets that are remembered, in usual sizes.
	caseClip = 2.0
	// caseFading is what a period leaves of an antibody's record of use.
	caseFading = 0.995
)

// caseMemory is the immune memory for prices and inflows, which have no daily
// shape. An antibody is a pattern, such as the last returns, and what followed.
type caseMemory struct {
	size, dims int
	patterns   []float32 // dims for each antibody
	followed   []float32
	use        []float32

	distances  []float32 // scratch
	recognised recalls
}

func newCaseMemory(shape regress.Shape, size int) *caseMemory {
	return &caseMemory{size: size, dims: shape.Pattern, distances: make([]float32, size)}
}

func (m *caseMemory) pattern(antibody int) []float32 { return m.patterns[antibody*m.dims:][:m.dims] }

func (m *caseMemory) recognise(row *regress.Row) recalls {
	distances := m.distances[:len(m.followed)]
	for antibody := range distances {
		distances[antibody] = 0
		for i, p := range m.pattern(antibody) {
			d := p - float32(row.Pattern[i])
			distances[antibody] += d * d
		}
	}
	m.recognised = m.recognised[:0].nearest(distances, 1+int(caseShare*float64(len(distances))))
	return m.recognised
}

func (m *caseMemory) Predict(row *regress.Row) float64 {
	recognised, mean := m.recognise(row), 0.0
	if len(recognised) == 0 {
		return math.NaN()
	}
	for _, r := range recognised {
		mean += float64(r.weight * m.followed[r.antibody])
	}
	n := float64(len(recognised))
	// The recognised lie to one side of the pattern, so follow their trend to it.
	centre := mean
	for i, x := range row.Pattern {
		var first, second, cross float64
		for _, r := range recognised {
			w, d := float64(r.weight), float64(m.pattern(r.antibody)[i])-x
			first, second, cross = first+w*d, second+w*d*d, cross+w*d*(float64(m.followed[r.antibody])-centre)
		}
		mean -= first * cross / (second - first*first + caseRidge/n)
	}
	return mean * n / (n + caseShrinkage)
}

func (m *caseMemory) Learn(row *regress.Row, target float64) {
	followed := float32(num.Clamp(target, caseClip))
	for i := range m.use {
		m.use[i] *= caseFading
	}
	for _, r := range m.recognise(row) {
		m.use[r.antibody] += r.weight
		m.followed[r.antibody] += maturation * r.weight * (followed - m.followed[r.antibody])
	}

	antibody := len(m.followed)
	if antibody < m.size {
		m.patterns, m.followed, m.use = append(m.patterns, make([]float32, m.dims)...), append(m.followed, 0), append(m.use, 0)
	} else {
		antibody = slices.Index(m.use, slices.Min(m.use))
	}
	m.followed[antibody], m.use[antibody] = followed, 1
	for i, x := range row.Pattern {
		m.pattern(antibody)[i] = float32(x)
	}
}

func (m *caseMemory) Explain(row *regress.Row) models.Explanation {
	return models.Explanation{Summary: fmt.Sprintf("%d remembered periods, of which %d recognise this one", len(m.followed), len(m.recognise(row)))}
}

func (m *caseMemory) State(c *state.Codec) {
	state.Slice(c, &m.patterns, m.size*m.dims)
	state.Slice(c, &m.followed, m.size)
	state.Slice(c, &m.use, m.size)
	c.Require(len(m.use) == len(m.followed) && len(m.patterns) == m.dims*len(m.use), "number of antibodies")
}
