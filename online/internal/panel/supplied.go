package panel

import (
	"slices"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// supplied is an expert whose curve someone else writes before each round.
type supplied []float64

func (supplied) Learn(*models.History)                       {}
func (s supplied) Forecast(_ *models.History, out []float64) { copy(out, s) }
func (supplied) State(*state.Codec)                          {}

// Over returns a panel that blends the given curves, as they are at each Advance or Revise.
func Over(curves [][]float64, setting models.Setting, tuning Tuning) *Panel {
	p, _ := New(slices.Repeat([]string{"naive"}, len(curves)), setting, tuning) // it is always in the catalog
	for k, curve := range curves {
		p.experts[k].supplied, p.experts[k].model = curve, supplied(curve)
	}
	return p
}

// Exempt keeps the current forecasts at some leads from being learned from.
func (p *Panel) Exempt(past *models.History, exempt func(lead int) bool) {
	for i := range p.anchors {
		if a := &p.anchors[i]; exempt(a.lead) {
			issued, _ := a.issuedFor(past.Index() + int64(a.lead))
			issued.turbulence = 0
		}
	}
}
