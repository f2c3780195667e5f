package regress

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	bridgePrior      = 0.3
	bridgeForgetting = 0.9998
	bridgeInputs     = 8
)

// bridge forecasts the lead times between two direct forecasters. Every such
// target already has a forecast from the far one, issued some time ago. The
// bridge corrects it by how those forecasts have missed since, and by what the
// near one says now. It learns at a few leads and interpolates between them.
type bridge struct {
	near, far *direct
	steps     []int // leads beyond the near one
	filters   []rls.Filter
	noise     []rls.Noise
	inputs    [bridgeInputs]float32
}

func newBridge(near, far *direct, s models.Setting) *bridge {
	b := &bridge{near: near, far: far, steps: leads.Anchors(min(s.Horizon, far.inputs.lead-1) - near.inputs.lead)}
	b.filters = rls.NewBank(len(b.steps), bridgeInputs, bridgePrior)
	for range b.steps {
		b.noise = append(b.noise, rls.Noise{Knee: priorAhead.Knee})
	}
	return b
}

// fill sets the inputs, and returns the forecast that they correct, or NaN.
func (b *bridge) fill(past *models.History, origin, lead int) (base float64) {
	old := func(at int) float64 { return *b.far.forecastFor(past, at) }
	miss := func(at int) float64 { return past.Value(at) - old(at) }
	near, target := origin+b.near.inputs.lead, origin+lead
	latest := *b.near.forecastFor(past, near)
	span := old(target) - old(near)
	sameSpan := func(days int) float64 {
		shift := target - min(origin, past.CyclesBefore(target, days))
		return past.Value(target-shift) - past.Value(near-shift) - span
	}
	cycle := b.far.inputs.cycle
	inputs := [bridgeInputs]float64{
		latest - old(near), miss(origin), miss(origin - 1), miss(origin - 3), miss(origin - cycle/6),
		miss(target - b.far.inputs.lead), sameSpan(7), sameSpan(b.far.inputs.lead / cycle),
	}
	inverse := 1 / past.Scale()
	for i, x := range inputs {
		if b.inputs[i] = float32(clamp(x*inverse, inputLimit)); math.IsNaN(x) {
			b.inputs[i] = 0
		}
	}
	return latest + span
}

func (b *bridge) learn(past *models.History) {
	for i, step := range b.steps {
		lead := b.near.inputs.lead + step
		if !past.Observed(0) || !past.Observed(-lead) {
			continue
		}
		if base := b.fill(past, -lead, lead); !math.IsNaN(base) {
			err := clamp((past.Value(0)-base)/past.Scale(), inputLimit) - b.filters[i].Predict(b.inputs[:])
			b.filters[i].Learn(b.inputs[:], err, b.noise[i].Variance(err), bridgeForgetting)
		}
	}
}

func (b *bridge) forecast(past *models.History, out []float64) {
	for lead := b.near.inputs.lead + 1; lead < b.far.inputs.lead && lead <= len(out); lead++ {
		base := b.fill(past, 0, lead)
		lower, upper, share := leads.Between(b.steps, lead-b.near.inputs.lead)
		correction := (1-share)*b.filters[lower].Predict(b.inputs[:]) + share*b.filters[upper].Predict(b.inputs[:])
		out[lead-1] = base + past.Scale()*correction
	}
}

func (b *bridge) State(c *state.Codec) {
	for i := range b.filters {
		b.filters[i].State(c)
		b.noise[i].State(c)
	}
}
