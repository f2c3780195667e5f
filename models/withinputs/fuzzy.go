package withinputs

import (
	"math"

	"github.com/immucast/immucast/models/internal/rls"
)

const mostPremises = 3

// rules is a Takagi-Sugeno model with a rule for each way in which the premises
// can be low or high, such as "cold and getting colder" or "wet ground and rain".
// It forecasts Σ μ_k(premise)·θ_k·x, and each rule learns in proportion to μ_k.
type rules struct {
	bank         *rls.DriftingBank
	first, count int
}

type strengths [1 << mostPremises]float64

// rulesIn returns the i-th of the models that share a bank.
func rulesIn(bank *rls.DriftingBank, i, premises int) rules {
	return rules{bank, i << premises, 1 << premises}
}

// fire returns each rule's strength. A premise p is high to the degree (1 + p/√(1 + p²))/2.
func fire(premises []float32) (s strengths) {
	s[0] = 1
	for i, p := range premises {
		high := 0.5 + 0.5*float64(p)/math.Sqrt(1+float64(p*p))
		for k := range 1 << i {
			s[k], s[k|1<<i] = s[k]*(1-high), s[k]*high
		}
	}
	return s
}

func (r rules) predict(s *strengths, x []float32) (sum float64) {
	for k := range r.count {
		sum += s[k] * r.bank.At(r.first+k).Predict(x)
	}
	return sum
}

// learn gives each rule half of its own error and half of the whole model's.
func (r rules) learn(s *strengths, x []float32, target, noise float64) {
	all := r.predict(s, x)
	for k := range r.count {
		if s[k] > 0.05 {
			r.bank.At(r.first+k).Learn(x, target-(all+r.bank.At(r.first+k).Predict(x))/2, noise/s[k])
		}
	}
}
