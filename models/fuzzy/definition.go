// Package fuzzy is the Takagi-Sugeno model: clusters give the rules'
// premises, and least squares their consequents.
package fuzzy

import (
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/fuzzy/internal/cluster"
	"github.com/immucast/immucast/models/internal/regress"
)

// centreForgetting lets the centres follow a series over some 10,000 points.
const centreForgetting = 0.9999

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{{
		Name: "fuzzy", Summary: "Takagi-Sugeno rules with moving cluster centres and least-squares consequents",
		Options: []models.Option{
			{Name: "clusterer", Help: "how the rules' premises are found", Default: "fcm", Choices: cluster.Methods},
			{Name: "rules", Help: "number of clusters", Default: "auto", Min: 1, Max: 64, Whole: true},
			{Name: "consequent", Help: "what each rule forecasts", Default: "linear", Choices: []string{"linear", "constant"}},
		},
		New: newModel,
	}}
}

var defaultRules = map[models.Kind]float64{models.Load: 24, models.Price: 4, models.Inflow: 6}

func newModel(s models.Setting, o models.Options) (models.Model, error) {
	rules := int(o.Number("rules", defaultRules[s.Kind]))
	return regress.New(s, func(shape regress.Shape) regress.Regression {
		premises := cluster.New(o.Word("clusterer"), rules, len(shape.Axes), centreForgetting)
		return newTakagiSugeno(shape, premises, o.Word("consequent") == "constant")
	}), nil
}
