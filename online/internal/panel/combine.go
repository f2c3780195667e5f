package panel

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/online/internal/interval"
)

const (
	// maxWidening caps how much wider intervals get while measurements are missing.
	maxWidening = 8
	// leastGrowth is how much wider each anchor's bounds are than the last one's.
	leastGrowth = 1.01
	// maxLogBound keeps a bound on logarithms within 55 times the forecast.
	maxLogBound = 4
)

// combine makes the curve from the experts' own, and notes at each anchor
// what was issued.
func (p *Panel) combine(past *models.History) {
	for _, a := range p.anchors {
		a.blend.Weights(p.gather(a.lead), a.weights)
		a.turbulence = 1 + (p.turbulence-1)*meanPower(p.tuning.Persistence, a.lead)
	}
	limit := math.Inf(1)
	if past.TransformInForce() == "log" {
		limit = maxLogBound
	}
	for i := range p.curve {
		lead := i + 1
		lower, upper, share := leads.Between(p.leads, lead)
		near, far := p.anchors[lower], p.anchors[upper]
		point := &p.curve[i]
		point.Value = mix(past.Value(0), p.gather(lead), near.weights, far.weights, share)

		season, special := p.season(past.Period(lead))
		narrow, wide := p.boundsAt(lower, upper, season, special)
		widening := min(maxWidening, math.Sqrt(1+float64(past.Unseen())/float64(lead)))
		for j := range point.Bounds {
			point.Bounds[j] = max(-limit, min(widening*lerp(narrow[j], wide[j], share), limit))
		}
		point.Usual = math.NaN()
		if near.errors.Ready() {
			point.Usual = widening * near.errors.Size() * near.errors.Factor(season, special) * near.turbulence
		}
		if near.lead == lead {
			near.issue(past, *point, p.column)
		}
	}
}

// boundsAt returns two anchors' bounds for a target in the given season. Each
// anchor's are wider than those of the anchor before, and grow from them like a
// random walk's until it has errors of its own.
func (p *Panel) boundsAt(lower, upper, season int, special bool) (atLower, bounds interval.Bounds) {
	for i, a := range p.anchors[:upper+1] {
		factor := a.errors.Factor(season, special) * a.turbulence
		for j, own := range a.errors.Bounds() {
			switch own *= factor; {
			case i == 0 && !a.errors.Ready():
				bounds[j] = math.NaN()
			case !a.errors.Ready():
				bounds[j] *= math.Sqrt(float64(a.lead) / float64(p.leads[i-1]))
			case math.Abs(own) > leastGrowth*math.Abs(bounds[j]):
				bounds[j] = own
			default:
				bounds[j] *= leastGrowth
			}
		}
		if i == lower {
			atLower = bounds
		}
	}
	return atLower, bounds
}

// mix averages the forecasts, with naive standing in if all abstain. It adds
// up departures from naive, so that a blend of equal forecasts is exact.
func mix(naive float64, forecasts, near, far []float64, share float64) float64 {
	sum, total := 0.0, 0.0
	for k, f := range forecasts {
		if !math.IsNaN(f) {
			weight := lerp(near[k], far[k], share)
			sum, total = sum+weight*(f-naive), total+weight
		}
	}
	if total == 0 {
		return naive
	}
	return naive + sum/total
}

// meanPower is the mean of 1, x, x², … over n terms: how much of today's
// turbulence is left, on average, on the way to lead n.
func meanPower(x float64, n int) float64 {
	if n == 1 {
		return 1
	}
	return (1 - math.Pow(x, float64(n))) / ((1 - x) * float64(n))
}

func lerp(a, b, share float64) float64 { return a + share*(b-a) }
