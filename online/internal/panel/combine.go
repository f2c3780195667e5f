package panel

import (
	"math"

	"github.com/immucast/immucast/models"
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
	for i := range p.anchors {
		a := &p.anchors[i]
		a.blend.Weights(p.gather(a.lead), a.weights)
		a.turbulence = 1 + (p.turbulence-1)*a.lasting
		a.widen(&p.anchors[max(0, i-1)])
	}
	limit := math.Inf(1)
	if past.TransformInForce() == "log" {
		limit = maxLogBound
	}
	near, far, next, naive := &p.anchors[0], &p.anchors[0], 1, past.Value(0)
	for i := range p.curve {
		lead, share := i+1, 0.0
		if lead > far.lead {
			near, far, next = far, &p.anchors[next], next+1
		}
		if lead == far.lead {
			near = far
		} else {
			share = float64(lead-near.lead) / float64(far.lead-near.lead)
		}
		point := &p.curve[i]
		point.Value = mix(naive, p.gather(lead), near.weights, far.weights, share)

		season, special := p.season(past.Period(lead))
		widening := 1.0
		if past.Unseen() > 0 {
			widening = min(maxWidening, math.Sqrt(1+float64(past.Unseen())/float64(lead)))
		}
		narrow, wide := widening*near.errors.Factor(season, special), widening*far.errors.Factor(season, special)
		for j := range point.Bounds {
			bound := lerp(narrow*near.bounds[j], wide*far.bounds[j], share)
			if math.Abs(bound) > limit {
				bound = math.Copysign(limit, bound)
			}
			point.Bounds[j] = bound
		}
		point.Usual = math.NaN()
		if near.errors.Ready() {
			point.Usual = narrow * near.errors.Size() * near.turbulence
		}
		if near.lead == lead {
			near.issue(past, point, p.column)
		}
	}
}

// widen works out an anchor's bounds for an average season. They are wider than
// those of the anchor before, and grow from them like a random walk's until it
// has errors of its own. The first anchor is given itself.
func (a *anchor) widen(before *anchor) {
	for j, own := range a.errors.Bounds() {
		switch own *= a.turbulence; {
		case a == before && !a.errors.Ready():
			a.bounds[j] = math.NaN()
		case !a.errors.Ready():
			a.bounds[j] = before.bounds[j] * math.Sqrt(float64(a.lead)/float64(before.lead))
		case a == before || math.Abs(own) > leastGrowth*math.Abs(before.bounds[j]):
			a.bounds[j] = own
		default:
			a.bounds[j] = leastGrowth * before.bounds[j]
		}
	}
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
