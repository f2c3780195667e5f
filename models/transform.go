package models

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// Transform chooses the scale on which models work. The zero value is
// automatic: logarithms for as long as the series keeps clear of zero.
type Transform struct {
	// Fixed turns the automatic choice off, in favour of Box-Cox with Lambda:
	// (y^λ - 1)/λ, which is the logarithm at 0 and changes nothing at 1.
	Fixed  bool
	Lambda float64
}

// nearZero is the share of the usual level below which a logarithm would
// turn a small change into a huge one.
const nearZero = 0.15

// warp is the transform in force: Box-Cox above knee and its tangent below,
// or the tangent throughout if straight. A tangent agrees with the curve
// around the usual level, so what models have learned survives the switch.
type warp struct {
	Transform
	knee     float64
	straight bool
}

// admit makes y representable, given the series' usual size, and reports
// whether the transform had to change.
func (w *warp) admit(y, usual float64, kind Kind) bool {
	if w.knee > 0 {
		return false
	}
	size := max(usual, math.Abs(y))
	if size == 0 {
		size = 1
	}
	switch {
	case w.Fixed && w.Lambda == 1:
		w.knee, w.straight = 1, true
	case w.Fixed || kind == Inflow: // a river's logarithm is worth keeping above its dry spells
		if y > 0 {
			return false
		}
		w.knee = nearZero * size
	case y <= 0 || (kind == Load && y <= nearZero*usual): // a price may well fall that far
		w.knee, w.straight = size, true
	default:
		return false
	}
	return true
}

func (w *warp) encode(y float64) float64 {
	if w.straight || (w.knee > 0 && y < w.knee) {
		return w.boxCox(w.knee) + (y-w.knee)*w.slope()
	}
	return w.boxCox(y)
}

func (w *warp) decode(z float64) float64 {
	if w.knee > 0 {
		if atKnee := w.boxCox(w.knee); w.straight || z < atKnee {
			return w.knee + (z-atKnee)/w.slope()
		}
	}
	if w.Lambda == 0 {
		return math.Exp(z)
	}
	return math.Pow(max(0, 1+w.Lambda*z), 1/w.Lambda)
}

func (w *warp) boxCox(y float64) float64 {
	if w.Lambda == 0 {
		return math.Log(y)
	}
	return (math.Pow(y, w.Lambda) - 1) / w.Lambda
}

func (w *warp) slope() float64 { return math.Pow(w.knee, w.Lambda-1) }

func (w *warp) State(c *state.Codec) {
	state.Values(c, &w.knee)
	c.Bools(&w.straight)
}
