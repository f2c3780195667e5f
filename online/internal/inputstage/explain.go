package inputstage

import "github.com/immucast/immucast/models"

// Experts names the experts that the stage adds.
func (g *Stage) Experts() []string { return g.model.Experts() }

// Opinions appends the added experts' forecasts and weights at horizon 1 or at the full
// horizon to those of the series' own experts, whose weights shrink to make room.
func (g *Stage) Opinions(lead int, forecasts, weights []float64) (_, _ []float64) {
	added, shares := g.blend.Opinions(lead)
	used, total := 1-g.fallback(lead), 0.0
	for _, share := range shares[1:] {
		total += used * share
	}
	for k := range weights {
		weights[k] *= max(0, 1-total)
	}
	for _, share := range shares[1:] {
		weights = append(weights, used*share)
	}
	return append(forecasts, added[1:]...), weights
}

// Effect returns how much of the current forecast is due to an input at each lead.
func (g *Stage) Effect(past *models.History, input int) []float64 {
	effect := make([]float64, len(g.origin.Own))
	if g.untried > 0 {
		return effect
	}
	g.origin.Past = past
	g.model.Effect(&g.origin, input, effect)
	for i := range effect {
		effect[i] *= 1 - g.fallback(i+1)
	}
	return effect
}

// Response returns the learned effect of a range of an input's values, once there is one.
func (g *Stage) Response(past *models.History, input int) (values, effects []float64) {
	if g.untried > 0 {
		return nil, nil
	}
	g.origin.Past = past
	return g.model.Response(&g.origin, input)
}
