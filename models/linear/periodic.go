package linear

import (
	"cmp"
	"fmt"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/regress"
	"github.com/immucast/immucast/models/internal/rls"
)

// periodic is a regression for each season (time of day or month) on top of
// one that all seasons share. The shared one learns fast, and carries a young
// or noisy series; each season's own learns only what is left over.
type periodic struct {
	shape   regress.Shape
	shared  rls.Filter
	seasons rls.Bank
	noise   rls.Noise
}

func periodicDefinition() models.Definition {
	return models.Definition{
		Name: "periodic", Summary: "a regression for each time of day or month, on top of a shared one",
		New: func(s models.Setting, _ models.Options) (models.Model, error) {
			return regress.New(s, newPeriodic), nil
		},
	}
}

func newPeriodic(shape regress.Shape) regress.Regression {
	p := &periodic{shape: shape, shared: rls.New(len(shape.Features), shape.Prior.Shared), noise: rls.Noise{Knee: shape.Prior.Knee}}
	p.makeSeasons(cmp.Or(min(shape.Distinct, shape.Seasons), shape.Seasons))
	return p
}

func (p *periodic) makeSeasons(count int) {
	p.seasons = p.shape.NewFilters(count, len(p.shape.Features), p.shape.Prior.Seasonal)
}

func (p *periodic) season(row *regress.Row) int {
	return row.Season * p.seasons.Len() / p.shape.Seasons
}

func (p *periodic) Predict(row *regress.Row) float64 {
	return p.shared.Predict(row.Features) + p.seasons.At(p.season(row)).Predict(row.Features)
}

func (p *periodic) Learn(row *regress.Row, target float64) {
	left := target - p.shared.Predict(row.Features)
	own := p.seasons.At(p.season(row))
	err := left - own.Predict(row.Features)
	noise := p.noise.Variance(err)
	own.Learn(row.Features, err, noise, p.shape.Prior.LocalForgetting)
	p.shared.Learn(row.Features, left, noise, p.shape.Prior.Forgetting)
}

func (p *periodic) Explain(row *regress.Row) models.Explanation {
	n, own := len(row.Features), p.seasons.At(p.season(row))
	return models.Explanation{
		Summary:  fmt.Sprintf("%d features; season %d of %d", n, p.season(row)+1, p.seasons.Len()),
		Features: p.shape.Describe(row, n, func(i int) float64 { return p.shared.Coefficient(i) + own.Coefficient(i) }),
	}
}

func (p *periodic) State(c *state.Codec) {
	p.shared.State(c)
	p.noise.State(c)
	count := p.shape.Seasons // version 1 told them all apart, and a series from then goes on doing so
	if c.Version() >= 2 {
		count = p.seasons.Len()
		c.Bounded(&count, 1, p.shape.Seasons)
	}
	if count != p.seasons.Len() {
		p.makeSeasons(count)
	}
	p.seasons.State(c)
}
