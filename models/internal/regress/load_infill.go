package regress

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/rls"
)

const (
	infillPrior      = 0.3
	infillForgetting = 0.9998
	infillCount      = 8
	// infillShared is how many of the first features are the same at every lead.
	infillShared = 5
)

// infill forecasts the lead times between two direct forecasters. Every such
// target already has a forecast from the far one, issued some time ago. The
// infill corrects it by how those forecasts have missed since, and by what the
// near one says now. It learns at a few leads and interpolates between them.
type infill struct {
	near, far *direct
	steps     []int // leads beyond the near one
	filters   rls.Bank
	noise     []rls.Noise
	terms     infillTerms // scratch
	features  [infillCount]float32
}

func newInfill(near, far *direct, s models.Setting) *infill {
	b := &infill{near: near, far: far, steps: leads.Anchors(min(s.Horizon, far.rows.lead-1) - near.rows.lead)}
	b.filters = rls.NewBank(len(b.steps), infillCount, infillPrior)
	for range b.steps {
		b.noise = append(b.noise, rls.Noise{Knee: priorAhead.Knee})
	}
	return b
}

// infillTerms is what an infill starts from. All are offsets in the history but
// for latest, the near forecast, and span, the far ones' rise from there to the target.
type infillTerms struct {
	past                 *models.History
	far                  *direct
	origin, near, target int
	latest, span         float64
}

func (t *infillTerms) old(at int) float64  { return *t.far.forecastFor(t.past, at) }
func (t *infillTerms) miss(at int) float64 { return t.past.Value(at) - t.old(at) }

// sameSpan is the rise between the same two times some days ago, less the one forecast.
func (t *infillTerms) sameSpan(days int) float64 {
	shift := t.target - min(t.origin, t.past.CyclesBefore(t.target, days))
	return t.past.Value(t.target-shift) - t.past.Value(t.near-shift) - t.span
}

// own is the features after the shared ones.
func (t *infillTerms) own() [infillCount - infillShared]float64 {
	return [...]float64{t.missWhenMade(), t.sameSpan(7), t.latestSpan()}
}

func (t *infillTerms) missWhenMade() float64 { return t.miss(t.target - t.far.rows.lead) }
func (t *infillTerms) latestSpan() float64   { return t.sameSpan(t.far.rows.days) }

var infillFeatures = [infillCount]feature[infillTerms]{
	{"near forecast, less far", func(t *infillTerms) float64 { return t.latest - t.old(t.near) }},
	{"last miss", func(t *infillTerms) float64 { return t.miss(t.origin) }},
	{"second last miss", func(t *infillTerms) float64 { return t.miss(t.origin - 1) }},
	{"fourth last miss", func(t *infillTerms) float64 { return t.miss(t.origin - 3) }},
	{"miss 4 hours ago", func(t *infillTerms) float64 { return t.miss(t.origin - t.far.rows.cycle/6) }},
	{"miss when the far forecast was made", (*infillTerms).missWhenMade},
	{"rise a week ago, less forecast", func(t *infillTerms) float64 { return t.sameSpan(7) }},
	{"rise on the latest day, less forecast", (*infillTerms).latestSpan},
}

// fill sets the features, and returns the forecast that they correct, or NaN.
func (b *infill) fill(past *models.History, origin, lead int) (base float64) {
	t := &b.terms
	*t = infillTerms{past: past, far: b.far, origin: origin, near: origin + b.near.rows.lead, target: origin + lead}
	t.latest, t.span = *b.near.forecastFor(past, t.near), t.old(t.target)-t.old(t.near)
	inverse := 1 / past.Scale()
	for i := range infillFeatures {
		b.features[i] = scaled(infillFeatures[i].value(t), inverse)
	}
	return t.latest + t.span
}

func (b *infill) learn(past *models.History) {
	for i, step := range b.steps {
		lead := b.near.rows.lead + step
		// Errors a few periods ahead overlap, so two origins in five say nearly all.
		if !past.Observed(0) || !past.Observed(-lead) || step > 3 && uint64(past.Index()+int64(i))%5 >= 2 {
			continue
		}
		if base := b.fill(past, -lead, lead); !math.IsNaN(base) {
			err := num.Clamp((past.Value(0)-base)/past.Scale(), featureLimit) - b.filters.At(i).Predict(b.features[:])
			b.filters.At(i).Learn(b.features[:], err, b.noise[i].Variance(err), infillForgetting)
		}
	}
}

// forecast is fill and Predict for every lead, with all that they share worked out once.
func (b *infill) forecast(past *models.History, out []float64) {
	near, last := b.near.rows.lead, min(b.far.rows.lead-1, len(out))
	if last <= near {
		return
	}
	b.fill(past, 0, near+1)
	t, scale := &b.terms, past.Scale()
	inverse, oldNear := 1/scale, t.old(near)
	lead := near + 1
	var lower, upper correction
	for i, step := range b.steps {
		lower, upper = upper, b.correctionAt(i)
		for first := lead - 1; lead <= min(near+step, last); lead++ {
			t.target, t.span = lead, t.old(lead)-oldNear
			share := float32(lead-first) / float32(near+step-first)
			sum := lower.shared + share*(upper.shared-lower.shared)
			for j, x := range t.own() {
				sum += (lower.own[j] + share*(upper.own[j]-lower.own[j])) * scaled(x, inverse)
			}
			out[lead-1] = t.latest + t.span + scale*float64(sum)
		}
	}
}

// correction is one filter's, split into what the shared features give and the others' coefficients.
type correction struct {
	shared float32
	own    [infillCount - infillShared]float32
}

func (b *infill) correctionAt(i int) (c correction) {
	c.shared = float32(b.filters.At(i).Predict(b.features[:infillShared]))
	for j := range c.own {
		c.own[j] = float32(b.filters.At(i).Coefficient(infillShared + j))
	}
	return c
}

// scaled is a feature in usual changes, or 0 where it is not known.
func scaled(x, inverse float64) float32 {
	if math.IsNaN(x) {
		return 0
	}
	return float32(num.Clamp(x*inverse, featureLimit))
}

func (b *infill) State(c *state.Codec) {
	for i := range b.steps {
		b.filters.At(i).State(c)
		b.noise[i].State(c)
	}
}
