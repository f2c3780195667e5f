package alert

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
)

// driftClip bounds what one error adds to an average, in usual errors, so that
// only many can raise it.
const driftClip = 6

// A load whose mean error is over spikyNoise of its size has skewed errors that come
// in bunches. Its drift must be driftRoom times as strong as it has sometimes been.
const spikyNoise, driftRoom = 0.06, 1.3

// drift holds running means of the errors, in the usual errors of calm times.
// Ordinarily all are near 0: bias, the mean error; creep, the same over four
// times as long; and excess, the mean size less 1.
type drift struct {
	bias, creep, excess float64
}

// driftLevel takes a point. It is troubled if another alert accounts for it.
func (m *Monitor) driftLevel(p *Point, troubled bool) level {
	d, t := &m.drift, &m.tuning
	calm := max(p.Usual/p.Turbulence, m.leastUsual(p), p.Size/1000)
	typical := !troubled && !p.Suspect && p.Unseen == 0 && m.resuming == 0 && p.allowance() <= calm
	if z := (p.Actual - p.Forecast) / calm; typical && !math.IsNaN(z) {
		z = num.Clamp(z, driftClip)
		d.bias += (z - d.bias) / t.memory
		d.creep += (z - d.creep) / (4 * t.memory)
		d.excess += (math.Abs(z) - 1 - d.excess) / t.memory
	}
	spiky := m.noise > spikyNoise && t.cycle > 0
	if p.WarmingUp && !spiky {
		*d = drift{}
	}
	strength := max(math.Abs(d.bias)/t.bias, math.Abs(d.creep)/(0.4*t.bias), d.excess/t.excess)
	if spiky {
		m.drifts.Note(p.Index/int64(t.cycle), strength)
		strength /= max(1, driftRoom*m.drifts.Sometimes())
	}
	return level{fires: strength > 1 && !troubled, critical: strength > 2 && !troubled, resolves: strength < 0.4, wait: 1}
}

func (d *drift) State(c *state.Codec) {
	state.Values(c, &d.bias, &d.creep, &d.excess)
}
