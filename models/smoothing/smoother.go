package smoothing

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// constants are a smoother's gains, each from 0 to 1.
type constants struct {
	alpha, beta float64    // level and trend
	gamma       [2]float64 // the cycle and the week
}

// place is where a period falls in each season that is in use.
type place struct {
	seasons int
	index   [2]int // into smoother.indices
}

// smoother is exponential smoothing with one set of constants. With ⊖ and ⊕
// for - and +, or for / and × if multiplicative, and s the period's indices:
//
//	level' = α(y ⊖ s₁ ⊖ s₂) + (1-α)(level + trend)
//	trend' = β(level' - level) + (1-β)trend
//	s₁'    = γ₁(y ⊖ level' ⊖ s₂) + (1-γ₁)s₁, and s₂ likewise
//	ŷ(h)   = (level + h·trend) ⊕ s₁ ⊕ s₂
type smoother struct {
	constants
	multiplicative bool

	level, trend float64
	indices      []float64
	residual     float64 // y - ŷ(1) at the last measurement
}

// A seasonal factor is kept within these, so that dividing by it is safe
// whatever the sign of the data.
const leastFactor, greatestFactor = 0.02, 50

// trendAcrossGap is the most missing periods over which a trend is carried.
const trendAcrossGap = 12

// forecast is ŷ for the period at p, h periods after a gap of some length.
func (s *smoother) forecast(p place, gap, h int) float64 {
	level := s.level + float64(min(gap, trendAcrossGap)+h)*s.trend
	if s.multiplicative {
		return level * s.season(p)
	}
	return level + s.season(p)
}

func (s *smoother) learn(y float64, p place, gap int) {
	s.residual = y - s.forecast(p, gap, 1)
	season := s.season(p)
	before := s.level + float64(min(gap, trendAcrossGap))*s.trend
	s.level = s.alpha*s.without(y, season) + (1-s.alpha)*(before+s.trend)
	s.trend += s.beta * (s.level - before - s.trend) / float64(gap+1)
	for k, i := range p.index[:p.seasons] {
		other := s.without(season, s.indices[i])
		s.indices[i] += s.gamma[k] * (s.index(s.without(y, other), s.level) - s.indices[i])
	}
}

// season is s₁ ⊕ s₂.
func (s *smoother) season(p place) float64 {
	season := s.neutral()
	for _, i := range p.index[:p.seasons] {
		if s.multiplicative {
			season *= s.indices[i]
		} else {
			season += s.indices[i]
		}
	}
	return season
}

// without is y ⊖ part.
func (s *smoother) without(y, part float64) float64 {
	if s.multiplicative {
		return y / part
	}
	return y - part
}

// index is the seasonal index that would take level to y.
func (s *smoother) index(y, level float64) float64 {
	switch {
	case !s.multiplicative:
		return y - level
	case level == 0:
		return 1
	}
	return min(max(y/level, leastFactor), greatestFactor)
}

func (s *smoother) neutral() float64 {
	if s.multiplicative {
		return 1
	}
	return 0
}

// sample is a measurement and its place.
type sample struct {
	value float64
	place place
}

// start sets the level to the mean of samples that span the longest season in
// use, and each index to the mean of what is left at its place.
func (s *smoother) start(samples []sample) {
	s.level, s.trend, s.residual = 0, 0, 0
	for n, sample := range samples {
		s.level += (sample.value - s.level) / float64(n+1)
	}
	for i := range s.indices {
		s.indices[i] = s.neutral()
	}
	counts := make([]float64, len(s.indices))
	for k := range samples[0].place.seasons {
		for _, sample := range samples {
			i, shorter := sample.place.index[k], place{k, sample.place.index}
			counts[i]++
			s.indices[i] += (s.index(s.without(sample.value, s.season(shorter)), s.level) - s.indices[i]) / counts[i]
		}
	}
}

func (s *smoother) State(c *state.Codec) {
	state.Values(c, &s.level, &s.trend, &s.residual)
	state.Fixed(c, s.indices)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
