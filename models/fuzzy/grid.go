package fuzzy

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/fuzzy/internal/cluster"
	"github.com/immucast/immucast/models/internal/regress"
)

// gridWidths are those tried, in standard deviations of each input. The first
// serves until there are errors to go by.
var gridWidths = []float64{1, 0.25, 0.5, 2}

// grids tunes the width of the Gaussian sets: it runs a grid of rules for each
// width side by side, and forecasts with the one of least recent error.
type grids struct {
	widths     []float64
	candidates []*takagiSugeno
	losses     []float64
	forgetting float64
}

func newGridModel(s models.Setting, o models.Options, method string) (models.Model, error) {
	if o.Word("rules") != "auto" {
		return nil, errors.New("model fuzzy: with grid=on the number of rules follows from sets; leave rules out")
	}
	widths := gridWidths
	if width := o.Number("width", 0); width > 0 {
		widths = []float64{width}
	}
	return regress.New(s, func(shape regress.Shape) regress.Regression {
		return newGrids(shape, method, int(o.Number("sets", 2)), widths, o.Word("consequent") == "constant")
	}), nil
}

func newGrids(shape regress.Shape, method string, sets int, widths []float64, constant bool) *grids {
	g := &grids{widths: widths, losses: make([]float64, len(widths)), forgetting: shape.Prior.Forgetting}
	shape.Axes = shape.Axes[:min(2, len(shape.Axes))] // as in the paper; rules multiply with every axis
	for _, width := range widths {
		premises := cluster.NewGrid(method, sets, len(shape.Axes), centreForgetting, width)
		m := newTakagiSugeno(shape, premises, constant)
		m.firing = make([]firing, premises.Rules()) // a grid's rules overlap, so all take part
		g.candidates = append(g.candidates, m)
	}
	return g
}

func (g *grids) Learn(row *regress.Row, target float64) {
	for i, m := range g.candidates {
		g.losses[i] = g.forgetting*g.losses[i] + math.Abs(target-m.Predict(row))
		m.Learn(row, target)
	}
}

func (g *grids) Predict(row *regress.Row) float64 {
	return g.candidates[floats.MinIdx(g.losses)].Predict(row)
}

func (g *grids) Explain(row *regress.Row) models.Explanation {
	best := floats.MinIdx(g.losses)
	e := g.candidates[best].Explain(row)
	e.Summary += fmt.Sprintf(", in a grid of width %g", g.widths[best])
	return e
}

func (g *grids) State(c *state.Codec) {
	for _, m := range g.candidates {
		m.State(c)
	}
	state.Fixed(c, g.losses)
}
