package immune

import "github.com/immucast/immucast/models"

func similarityOptions(own ...models.Option) []models.Option {
	return append(own,
		models.Option{
			Name: "box-cox", Help: "take patterns after Box-Cox, with λ by maximum likelihood, in place of the series' transform",
			Default: "off", Choices: []string{"off", "on"},
		},
		models.Option{
			Name: "antigens", Help: "patterns held for each time of day or season; auto is 256, or fewer for long horizons and short steps",
			Default: "auto", Min: 8, Max: 512, Whole: true,
		},
	)
}

func clonalDefinition() models.Definition {
	return models.Definition{
		Name: "immune1", Summary: "pattern similarity by clonal selection",
		Options: similarityOptions(
			models.Option{Name: "radius", Help: "how far an antibody recognises, where patterns have length 1", Default: "auto", Min: 0.001, Max: 2},
			models.Option{Name: "beta", Help: "how far a clone moves for each percent of error", Default: "0.02", Max: 10},
		),
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return newSimilarity(s, o, func(capacity, inputs, index int) population {
				return newClonal(capacity, inputs, s.Horizon, o.Number("radius", 0), o.Number("beta", 0), s.Seed+uint64(index))
			}), nil
		},
	}
}

func conditionalDefinition() models.Definition {
	return models.Definition{
		Name: "immune2", Summary: "pattern similarity by conditional probabilities",
		Options: similarityOptions(
			models.Option{Name: "threshold", Help: "the percentage error that ends an antibody's region", Default: "auto", Min: 0.001, Max: 1000},
		),
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return newSimilarity(s, o, func(capacity, inputs, _ int) population {
				return newConditional(capacity, inputs, s.Horizon, o.Number("threshold", 0))
			}), nil
		},
	}
}
