package catalog_test

import (
	"testing"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
)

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
