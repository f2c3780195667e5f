package panel

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/online/internal/blend"
	"github.com/immucast/immucast/online/internal/interval"
)

// anchor is a lead time at which weights and intervals are learned.
type anchor struct {
	lead    int
	blend   blend.MLPoly
	errors  interval.Tracker
	weights []float64
	pending []issued // a ring of the forecasts whose targets are yet to come
	// opinions are the experts' forecasts behind each, less the blend's.
	opinions []float32

	// lasting is the share of a turbulence that reaches this lead.
	lasting float64
	// These are worked out anew for each curve.
	turbulence float64
	bounds     interval.Bounds
}

// issued is a forecast as it was made. Its layout is part of the snapshot.
type issued struct {
	value  float64
	bounds [4]float32
	target uint32 // its low bits
	// turbulence is 0 if it teaches nothing, as when it was not made from a measurement.
	turbulence float32
}

func newIssued(target int64, value float64, b interval.Bounds, turbulence float64, teaches bool) issued {
	return issued{
		value, [...]float32{float32(b[0]), float32(b[1]), float32(b[2]), float32(b[3])}, uint32(target), float32(turbulence * num.Indicator(teaches)),
	}
}

func (f *issued) wideBounds() interval.Bounds {
	return interval.Bounds{float64(f.bounds[0]), float64(f.bounds[1]), float64(f.bounds[2]), float64(f.bounds[3])}
}

// newAnchors shares out three allocations, as the garbage collector visits each.
func newAnchors(leads []int, experts int, tuning Tuning) []anchor {
	held := 0
	for _, lead := range leads {
		held += lead
	}
	anchors := make([]anchor, len(leads))
	wide, pending := make([]float64, 3*len(leads)*experts), make([]issued, held)
	narrow := make([]float32, held*experts+len(leads)*tuning.Seasons)
	for i, lead := range leads {
		// Errors far ahead overlap, so each says less.
		overlap := math.Sqrt(float64(lead))
		rates := tuning.Rates
		rates.SeasonMemory *= math.Sqrt(overlap)
		anchors[i] = anchor{
			lead: lead, lasting: meanPower(tuning.Persistence, lead),
			blend:   blend.New(num.Carve(&wide, 2*experts), 1-(1-tuning.Discount)/overlap),
			errors:  interval.New(num.Carve(&narrow, tuning.Seasons), rates),
			weights: num.Carve(&wide, experts), pending: num.Carve(&pending, lead), opinions: num.Carve(&narrow, lead*experts),
		}
	}
	return anchors
}

func (a *anchor) opinionsAt(place int) []float32 {
	return a.opinions[place*len(a.weights):][:len(a.weights)]
}

func (a *anchor) issuedFor(target int64) (*issued, []float32) {
	place := num.RingPlace(target, a.lead)
	return &a.pending[place], a.opinionsAt(place)
}

func (a *anchor) issue(past *models.History, point *Prediction, experts []float64) {
	target := past.Index() + int64(a.lead)
	slot, opinions := a.issuedFor(target)
	for k, f := range experts {
		opinions[k] = float32(f - point.Value)
	}
	*slot = newIssued(target, point.Value, point.Bounds, a.turbulence, past.Observed(0))
}

func (a *anchor) forget(expert int) {
	a.blend.Forget(expert)
	for i := range a.pending {
		a.opinionsAt(i)[expert] = float32(math.NaN())
	}
}

// inherit takes over another panel's anchor. Each expert has its place there, or -1.
func (a *anchor) inherit(old *anchor, places []int) {
	a.errors = old.errors
	copy(a.pending, old.pending)
	for k, place := range places {
		if place < 0 {
			a.forget(k)
			continue
		}
		a.blend.Inherit(k, &old.blend, place)
		a.weights[k] = old.weights[place]
		for i := range a.pending {
			a.opinionsAt(i)[k] = old.opinionsAt(i)[place]
		}
	}
}

func (a *anchor) State(c *state.Codec) {
	a.blend.State(c)
	a.errors.State(c)
	state.Fixed(c, a.weights)
	if c.Version() < 2 {
		a.restoreWide(c)
		return
	}
	state.Records(c, a.pending)
	state.Fixed(c, a.opinions)
}

// restoreWide reads the pending forecasts of version 1, which had 64 bits throughout.
func (a *anchor) restoreWide(c *state.Codec) {
	var target int64
	var teaches bool
	var value, turbulence float64
	var bounds interval.Bounds
	experts := make([]float64, len(a.weights))
	for i := range a.pending {
		state.Values(c, &target)
		c.Bools(&teaches)
		state.Values(c, &value, &turbulence)
		state.Fixed(c, bounds[:])
		state.Fixed(c, experts)
		a.pending[i] = newIssued(target, value, bounds, turbulence, teaches)
		for k, f := range experts {
			a.opinionsAt(i)[k] = float32(f - value)
		}
	}
}
