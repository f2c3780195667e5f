package catalog_test

import (
	"testing"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
	"github.com/immucast/immucast/online"
)

var fittedToAWindow = []string{
	"ar",
	"arma:search=ga", "arma:search=clonalg", "arma:search=opt-ainet",
	"iir:search=ga", "iir:search=clonalg", "iir:search=opt-ainet",
	"symbolic", "neural",
}

func TestWindowModelsBeatNaiveOnFurnas(t *testing.T) {
	var points []online.Measurement
	for _, p := range shareddata.Read(t, "inflow_furnas.csv") {
		points = append(points, online.Measurement{Time: p.Time, Value: p.Value})
	}
	for _, spec := range fittedToAWindow {
		report, err := online.Backtest(online.Config{Kind: "inflow", Models: []string{spec}},
			points, online.BacktestOptions{From: points[len(points)/2].Time})
		if err != nil {
			t.Fatal(err)
		}
		// Naive is weak on so seasonal a series, so ask for a clear margin.
		if scores := report.Horizons[0]; !(scores.Blend.Skill > 0.25) {
			t.Errorf("%s has an MAE of %.0f, and naive of %.0f", spec, scores.Blend.MAE, scores.Naive.MAE)
		}
	}
}

// BenchmarkThousandMonths learns and forecasts 1,000 synthetic monthly points.
func BenchmarkThousandMonths(b *testing.B) {
	s := subject{Setting: models.Setting{Kind: models.Inflow, Cycle: 12, Horizon: 1}}
	for _, definition := range catalog.All() {
		for _, spec := range specs(definition) {
			b.Run(spec, func(b *testing.B) {
				for b.Loop() {
					m, err := catalog.New(spec, s.Setting)
					if err != nil {
						b.Fatal(err)
					}
					past, next := s.history(), s.series()
					for i := range int64(1000) {
						past.Add(i, next(i))
						m.Learn(past)
						forecast(m, past, 1)
					}
				}
			})
		}
	}
}
