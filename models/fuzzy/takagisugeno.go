package fuzzy

import (
	"fmt"
	"slices"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/fuzzy/internal/cluster"
	"github.com/immucast/immucast/models/internal/regress"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	// firingRules is how many of the strongest rules take part. The others'
	// memberships are small, and leaving them out keeps a point's cost flat.
	firingRules = 2
	// sharedError is the share of a rule's error that is the whole model's. At 0
	// each rule fits alone, and at 1 they only fit together.
	sharedError = 0.5
	// constantPrior is the variance of a constant consequent.
	constantPrior = 2.0
)

// takagiSugeno forecasts Σ μ_k(premise) · θ_k·features over its strongest rules.
// Each rule learns by least squares weighted by its strength μ_k.
type takagiSugeno struct {
	shape       regress.Shape
	features    int // 1 for constant consequents
	premises    cluster.Partition
	consequents rls.Bank
	forgetting  float64
	// leastTaught is the strength under which a rule would learn too little to repay the time.
	leastTaught float64
	noise       rls.Noise

	memberships []float64 // scratch
	firing      []firing
	// firedAt is the premise that firing holds for, until the centres move.
	// Learning from a row nearly always follows a forecast from it.
	firedAt []float64
}

type firing struct {
	rule     int
	strength float64
}

func newTakagiSugeno(shape regress.Shape, premises cluster.Partition, constant bool) *takagiSugeno {
	m := &takagiSugeno{shape: shape, features: len(shape.Features), premises: premises, memberships: make([]float64, premises.Rules())}
	prior := shape.Prior.Local
	if constant { // it stands in for all the features, so it must be free to move as far
		m.features, prior = 1, constantPrior
	}
	m.firing = make([]firing, min(firingRules, premises.Rules()))
	m.forgetting, m.noise.Knee = shape.Prior.LocalForgetting, shape.Prior.Knee
	m.leastTaught = max(0.01, shape.Prior.LeastStrength)
	m.consequents = shape.NewFilters(premises.Rules(), m.features, prior)
	return m
}

func (m *takagiSugeno) premise(row *regress.Row) []float64 { return row.Premise[:len(m.shape.Axes)] }

// fire returns the strongest rules, with strengths that sum to 1.
func (m *takagiSugeno) fire(row *regress.Row) []firing {
	if slices.Equal(m.premise(row), m.firedAt) {
		return m.firing
	}
	m.firedAt = append(m.firedAt[:0], m.premise(row)...)
	m.premises.Memberships(m.premise(row), m.memberships)
	total := 0.0
	for i := range m.firing {
		best := firing{strength: -1}
		for rule, membership := range m.memberships {
			if membership > best.strength {
				best = firing{rule, membership}
			}
		}
		m.firing[i], m.memberships[best.rule] = best, -1
		total += best.strength
	}
	for i := range m.firing {
		m.firing[i].strength /= total
	}
	return m.firing
}

func (m *takagiSugeno) Predict(row *regress.Row) float64 {
	sum := 0.0
	for _, f := range m.fire(row) {
		sum += f.strength * m.consequents.At(f.rule).Predict(row.Features[:m.features])
	}
	return sum
}

func (m *takagiSugeno) Learn(row *regress.Row, target float64) {
	x := row.Features[:m.features]
	all := target - m.Predict(row)
	noise := m.noise.Variance(all)
	for _, f := range m.firing {
		if f.strength > m.leastTaught {
			rule := m.consequents.At(f.rule)
			err := sharedError*all + (1-sharedError)*(target-rule.Predict(x))
			rule.Learn(x, err, noise/f.strength, 1-(1-m.forgetting)/2*f.strength)
		}
	}
	m.premises.Learn(m.premise(row))
	m.firedAt = m.firedAt[:0]
}

func (m *takagiSugeno) Explain(row *regress.Row) models.Explanation {
	e := models.Explanation{Summary: fmt.Sprintf("%d rules on %d features", m.consequents.Len(), m.features), Axes: m.shape.Axes}
	for rule := range m.consequents.Len() {
		e.Centres = append(e.Centres, models.Centre{Position: m.premises.Centre(rule)})
	}
	for _, f := range m.fire(row) {
		e.Centres[f.rule].Membership = f.strength
	}
	e.Features = m.shape.Describe(row, m.features, func(i int) (sum float64) {
		for _, f := range m.firing {
			sum += f.strength * m.consequents.At(f.rule).Coefficient(i)
		}
		return sum
	})
	return e
}

func (m *takagiSugeno) State(c *state.Codec) {
	m.firedAt = m.firedAt[:0]
	m.premises.State(c)
	m.noise.State(c)
	m.consequents.State(c)
}
