// Package blend weighs experts by their recent record.
package blend

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
)

// MLPoly is polynomially weighted averaging with a learning rate for each
// expert (Gaillard, Stoltz and van Erven, 2014), on the gradient of a Huber
// loss. Expert k has weight max(0, R_k) / (1 + Σ r_k²), where r_k is how much
// better than the blend it did in one round and R_k is the sum of those.
// Undiscounted, its regret against the best fixed mix is of order √T;
// discounting makes that hold over a recent window instead.
//
// An expert that abstains, with NaN, has no weight and no regret that round.
type MLPoly struct {
	discount float64
	regret   []float64
	squares  []float64
}

// New returns a blend whose record fades by discount, in (0, 1], each round.
// It keeps it in room, which has two zeros for each expert.
func New(room []float64, discount float64) MLPoly {
	experts := len(room) / 2
	return MLPoly{discount: discount, regret: room[:experts], squares: room[experts:]}
}

// Weights writes each expert's share. They sum to 1 unless all abstain.
func (b *MLPoly) Weights(forecasts, weights []float64) {
	total, best := 0.0, -1
	for k, f := range forecasts {
		weights[k] = 0
		if math.IsNaN(f) {
			continue
		}
		if b.regret[k] > 0 {
			weights[k] = b.regret[k] / (1 + b.squares[k])
			total += weights[k]
		}
		if best < 0 || b.regret[k] > b.regret[best] {
			best = k
		}
	}
	if total == 0 && best >= 0 {
		weights[best], total = 1, 1
	}
	for k := range weights {
		if weights[k] > 0 {
			weights[k] /= total
		}
	}
}

// maxRegret caps one round's regret, in usual errors, so that one wild
// forecast cannot silence an expert for good.
const maxRegret = 8

// knee is the error, in usual errors, from which the loss is the absolute error. A
// wider one would aim at the mean, which a meter that is off or on never reads.
const knee = 0.3

// Learn scores one round, from the experts' forecasts and the actual, each less the blend's forecast.
// Scale is the usual size of the blend's error.
func (b *MLPoly) Learn(departures []float64, err, scale float64) {
	slope := num.Clamp(err/(knee*scale), 1) / scale
	for k, f := range departures {
		if !math.IsNaN(f) {
			r := num.Clamp(slope*f, maxRegret)
			b.regret[k] = b.discount*b.regret[k] + r
			b.squares[k] = b.discount*b.squares[k] + r*r
		}
	}
}

// Forget clears one expert's record.
func (b *MLPoly) Forget(expert int) { b.regret[expert], b.squares[expert] = 0, 0 }

// Demote leaves an expert no weight until it has earned some again.
func (b *MLPoly) Demote(expert int) { b.regret[expert] = min(0, b.regret[expert]) }

// Inherit gives an expert the record that it has in another blend.
func (b *MLPoly) Inherit(expert int, from *MLPoly, place int) {
	b.regret[expert], b.squares[expert] = from.regret[place], from.squares[place]
}

// State lists the record, for saving and restoring.
func (b *MLPoly) State(c *state.Codec) {
	state.Fixed(c, b.regret)
	state.Fixed(c, b.squares)
}
