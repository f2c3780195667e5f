package catalog_test

import (
	"testing"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/online"
)

// TestBeatsNaive runs each model alone over real data and scores the second
// half, one period ahead, with naive standing in where the model abstains.
func TestBeatsNaive(t *testing.T) {
	for _, c := range []struct {
		file   string
		config online.Config
		specs  []string
	}{
		{
			"load_gb_2007_2009.csv", online.Config{Kind: "load", Timezone: "Europe/London", Holidays: "GB"},
			[]string{"dshw", "immune1", "immune2"},
		},
		{
			"inflow_furnas.csv", online.Config{Kind: "inflow"},
			[]string{
				"holt-winters", "holt-winters:season=additive", "immune1:box-cox=on", "immune2:box-cox=on",
				"fuzzy", "fuzzy:clusterer=fkm", "fuzzy:clusterer=fkm,distance=diagonal", "fuzzy:clusterer=gk", "fuzzy:clusterer=gg",
				"fuzzy:clusterer=gmm-spherical", "fuzzy:clusterer=gmm-diagonal", "fuzzy:grid=on,sets=3,consequent=constant",
			},
		},
		{
			"inflow_furnas.csv", online.Config{Kind: "inflow"},
			[]string{
				"ar", "symbolic", "neural",
				"arma:search=ga", "arma:search=clonalg", "arma:search=opt-ainet",
				"iir:search=ga", "iir:search=clonalg", "iir:search=opt-ainet",
			},
		},
	} {
		for _, spec := range c.specs {
			t.Run(c.config.Kind+"/"+spec, func(t *testing.T) {
				t.Parallel()
				var points []online.Measurement
				for _, p := range shareddata.Read(t, c.file) {
					points = append(points, online.Measurement{Time: p.Time, Value: p.Value})
				}
				config := c.config
				config.Models = []string{spec}
				report, err := online.Backtest(config, points, online.BacktestOptions{From: points[len(points)/2].Time})
				if err != nil {
					t.Fatal(err)
				}
				alone, naive := report.Horizons[0].Experts[0], report.Horizons[0].Naive
				t.Logf("MAE %.1f, naive's %.1f; skill %.3f; abstained %.1f%%", alone.MAE, naive.MAE, alone.Skill, 100*alone.Abstained)
				if !(alone.Skill > 0) {
					t.Error("no better than naive")
				}
			})
		}
	}
}
