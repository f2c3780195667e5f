package smoothing

import "github.com/immucast/immucast/models"

// constant is an option that fixes a smoothing constant.
func constant(name, of string) models.Option {
	return models.Option{Name: name, Help: "smoothing constant of the " + of, Default: "auto", Max: 1}
}

// candidates is the value that the user has fixed, or else those to try, the
// first of which serves until there are errors to go by.
func candidates(o models.Options, name string, auto ...float64) []float64 {
	if fixed := o.Number(name, -1); fixed >= 0 {
		return []float64{fixed}
	}
	return auto
}

func sesDefinition() models.Definition {
	return models.Definition{
		Name: "ses", Summary: "simple exponential smoothing: a level",
		Options: []models.Option{constant("alpha", "level")},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return newBank(s, form{
				alphas: candidates(o, "alpha", 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02, 0.01),
				betas:  []float64{0},
			}), nil
		},
	}
}

func holtDefinition() models.Definition {
	return models.Definition{
		Name: "holt", Summary: "Holt's smoothing: a level and a trend",
		Options: []models.Option{constant("alpha", "level"), constant("beta", "trend")},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return newBank(s, form{
				alphas: candidates(o, "alpha", 1, 0.8, 0.6, 0.4, 0.2, 0.1, 0.05),
				betas:  candidates(o, "beta", 0, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9),
			}), nil
		},
	}
}

func holtWintersDefinition() models.Definition {
	return models.Definition{
		Name: "holt-winters", Summary: "Holt-Winters smoothing: a level, a trend and one season",
		Options: []models.Option{
			{
				Name: "season", Help: "whether the season scales the level or adds to it, in the series' own units",
				Default: "multiplicative", Choices: []string{"multiplicative", "additive"},
			},
			constant("alpha", "level"), constant("beta", "trend"), constant("gamma", "season"),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			return newBank(s, form{
				alphas: candidates(o, "alpha", 0.5, 0.95, 0.85, 0.7, 0.3, 0.15, 0.05),
				betas:  candidates(o, "beta", 0, 0.02, 0.1),
				gammas: [][]float64{candidates(o, "gamma", 0.2, 0.05, 0.1, 0.4, 0.8)},
				raw:    true, multiplicative: o.Word("season") == "multiplicative",
			}), nil
		},
	}
}

// dshwDefinition is Taylor's method in its form without a trend. It is additive
// on the history's scale, and so multiplicative wherever that is logarithmic.
func dshwDefinition() models.Definition {
	return models.Definition{
		Name: "dshw", Summary: "Taylor's double seasonal Holt-Winters (day and week) with error correction",
		Options: []models.Option{
			constant("alpha", "level"), constant("gamma", "day, or the one season of other kinds"), constant("omega", "week, for load"),
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			f := form{
				alphas: candidates(o, "alpha", 0.02, 0.005, 0.1, 0.4), betas: []float64{0},
				gammas:    [][]float64{candidates(o, "gamma", 0.2, 0.05, 0.1, 0.3)},
				corrected: true,
			}
			if s.Kind == models.Load {
				f.gammas = append(f.gammas, candidates(o, "omega", 0.2, 0.1, 0.35))
			}
			return newBank(s, f), nil
		},
	}
}
