package fuzzy_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/models/fuzzy/internal/cluster"
	"github.com/immucast/immucast/models/internal/rls"
	"github.com/immucast/immucast/online"
)

// design is one setting of the paper's model.
type design struct {
	method string
	sets   int
	width  float64
}

// forecast fits on y[:split] and, frozen from then on, forecasts each later
// value from the two before it. Consequents are constant, and fitted together
// by least squares on the memberships.
func (d design) forecast(t *testing.T, y []float64, split int) []float64 {
	mean, spread := stat.MeanStdDev(y[:split], nil)
	scaled := func(i int) float64 { return (y[i] - mean) / spread }
	grid := cluster.NewGrid(d.method, d.sets, 2, 1, d.width)
	for range 3 { // the paper iterates over its data, too
		for i := 2; i < split; i++ {
			grid.Learn([]float64{scaled(i - 1), scaled(i - 2)})
		}
	}
	memberships, row := make([]float64, grid.Rules()), make([]float32, grid.Rules())
	consequents := rls.New(grid.Rules(), 1e6)
	var out []float64
	for i := 2; i < len(y); i++ {
		grid.Memberships([]float64{scaled(i - 1), scaled(i - 2)}, memberships)
		for rule, u := range memberships {
			row[rule] = float32(u)
		}
		if fit := consequents.Predict(row); i < split {
			consequents.Learn(row, scaled(i)-fit, 1e-2, 1)
		} else {
			out = append(out, mean+spread*fit)
		}
	}
	return out
}

// bestDesign is the design with the highest R² on y[split:].
func bestDesign(t *testing.T, method string, y []float64, split int) (best design, highest float64) {
	highest = math.Inf(-1)
	for sets := 2; sets <= 6; sets++ {
		for _, width := range []float64{0.5, 1, 2, 4, 8, 16, 32} {
			d := design{method, sets, width}
			if r2 := stat.RSquaredFrom(d.forecast(t, y, split), y[split:], nil); r2 > highest {
				best, highest = d, r2
			}
		}
	}
	return best, highest
}

// TestPaperPrices validates on the paper's own periods, in three ways: with
// the design chosen on the last third of the fitting data; with the design that
// validates best, which is how the paper chose; and with the live model.
func TestPaperPrices(t *testing.T) {
	shareddata.PaperExperiment(t)
	for _, series := range []struct {
		name, file, step, first, last string
		validation                    int
		paper                         []float64 // the best of each clusterer, in the order of cluster.Methods
		target                        float64   // for the best design chosen beforehand, or 0
	}{
		{
			"soybean", "price_cepea_soybean_parana_daily.csv", "1bd", "1997-08-01", "2007-08-10", 1246,
			[]float64{0.993317, 0.993212, 0.994010, 0.995839, 0.993318, 0.996065}, 0.9958,
		},
		{
			"ethanol", "price_cepea_ethanol_hydrous_weekly.csv", "1w", "2000-07-01", "2007-07-31", 183,
			[]float64{0.979743, 0.980335, 0.980095, 0.981055, 0.980033, 0.979829}, 0,
		},
	} {
		t.Run(series.name, func(t *testing.T) {
			var y []float64
			var points []online.Measurement
			for _, p := range shareddata.Read(t, series.file) {
				if date := p.Time.Format(time.DateOnly); series.first <= date && date <= series.last {
					y, points = append(y, p.Value), append(points, online.Measurement{Time: p.Time, Value: p.Value})
				}
			}
			split := len(y) - series.validation
			actual, naive := y[split:], y[split-1:len(y)-1]
			t.Logf("%d points to fit, %d to validate; naive R² %.5f", split, len(actual), stat.RSquaredFrom(naive, actual, nil))
			t.Logf("%-14s %-7s | %-31s | %-9s | %s", "R²", "paper", "chosen beforehand", "hindsight", "live")

			var scores []float64
			for i, method := range cluster.Methods {
				chosen, _ := bestDesign(t, method, y[:split], 2*split/3)
				forecasts := chosen.forecast(t, y, split)
				r2, skill := stat.RSquaredFrom(forecasts, actual, nil), 1-floats.Distance(forecasts, actual, 1)/floats.Distance(naive, actual, 1)
				_, hindsight := bestDesign(t, method, y, split)
				config := online.Config{Kind: "price", Step: series.step, Models: []string{"fuzzy:clusterer=" + method}}
				report, err := online.Backtest(config, points, online.BacktestOptions{From: points[split-1].Time.Add(time.Hour)})
				if err != nil {
					t.Fatal(err)
				}
				live := report.Horizons[0].Experts[0]
				t.Logf("%-14s %.5f | %.5f skill %+.3f (%d, σ %4g) | %.5f   | %.5f skill %+.3f",
					method, series.paper[i], r2, skill, chosen.sets, chosen.width, hindsight, live.R2, live.Skill)
				scores = append(scores, r2)
				if hindsight < series.paper[i]-0.0005 || !(live.Skill > 0) {
					t.Errorf("%s falls short of the paper by its own method, or of naive when live", method)
				}
			}
			if best := slices.Max(scores); !(best >= series.target) {
				t.Errorf("the best R² of designs chosen beforehand is %.5f, below %g", best, series.target)
			}
		})
	}
}
