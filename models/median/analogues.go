package median

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
)

const (
	// analogueCycles is how many days back analogues are sought.
	analogueCycles = 21
	// likeness is the distance, in usual changes, at which an analogue has half the weight.
	likeness = 0.6
	// What is left of an analogue's weight if it is a slot away, or on the other type of day.
	nextSlotWeight, otherDayWeight = 0.4, 0.5
	// ageing is the share of weight that an analogue loses with each day.
	ageing = 0.1
	bins   = 64
)

// analogues looks at this time of day, and the slots beside it, on earlier days.
// Each counts by how like the newest two values its own two were. It returns the
// weighted medians of where they went and of how far they moved, in usual changes
// from the newest value.
func analogues(past *models.History, p *profile, scale float64) (level, change float64) {
	var levels, changes histogram
	inverse, dayType := 1/scale, p.dayType(past.Period(1))
	now := past.Value(0)
	before := (past.Value(-1) - now) * inverse
	for days := 1; days <= analogueCycles; days++ {
		then := past.CyclesBefore(1, days)
		if then-3 <= -past.Len() {
			break
		}
		day := 1 / (1 + ageing*float64(days))
		if p.dayType(past.Period(then)) != dayType {
			day *= otherDayWeight
		}
		older, old := (past.Value(then-3)-now)*inverse, (past.Value(then-2)-now)*inverse
		for at := then - 1; at <= min(then+1, 0); at++ {
			next := (past.Value(at) - now) * inverse
			distance := (math.Abs(old) + math.Abs(older-before)/2) * (1 / likeness)
			weight := day / (1 + distance*distance)
			if at != then {
				weight *= nextSlotWeight
			}
			levels.add(next, weight)
			changes.add(next-old, weight)
			older, old = old, next
		}
	}
	return levels.median(), changes.median()
}

// histogram finds a weighted median in one pass, with bins that are finest around 0.
type histogram struct {
	weights, sums [bins]float32
	total         float32
}

func (h *histogram) add(x, weight float64) {
	x = num.Clamp(x, inputLimit)
	bin := int(bins/2*(1+x/(1+math.Abs(x)))) & (bins - 1)
	h.weights[bin] += float32(weight)
	h.sums[bin] += float32(weight * x)
	h.total += float32(weight)
}

// median is the mean of the bin that holds the median, or 0 if all are empty.
func (h *histogram) median() float64 {
	left := h.total / 2
	for bin, weight := range &h.weights {
		if left -= weight; left <= 0 && weight > 0 {
			return float64(h.sums[bin] / weight)
		}
	}
	return 0
}
