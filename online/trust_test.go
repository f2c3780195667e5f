package online_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/online"
)

func shared(file string) func(testing.TB) points { return benchmark{file: file}.points }

// reshaped replaces each value by a function of it.
func reshaped(p points, value func(i int, m online.Measurement) float64) func(testing.TB) points {
	for i, m := range p {
		p[i].Value = value(i, m)
	}
	return made(p)
}

// sunshine is 0 by night, and up to 1 by day; days lengthen into the summer.
func sunshine(t time.Time) float64 {
	hour := float64(t.Hour()) + float64(t.Minute())/60
	return max(0, 0.7*math.Cos((hour-12)*math.Pi/12)-0.3*math.Cos(float64(t.YearDay()+10)*2*math.Pi/365))
}

func TestRealBehaviourIsNotTakenForAFault(t *testing.T) {
	random, cloud := rand.New(rand.NewPCG(3, 4)), 0.7
	solar := func(_ int, m online.Measurement) float64 {
		cloud = max(0.1, min(1, cloud+0.06*random.NormFloat64()))
		return math.Round(8000 * cloud * sunshine(m.Time))
	}
	hourly, halfHourly := online.Config{Kind: "load", Step: "1h"}, online.Config{Kind: "load"}
	price, daily, inflow := online.Config{Kind: "price"}, online.Config{Kind: "price", Step: "1bd"}, online.Config{Kind: "inflow"}
	prices := func() points { return synthetic.Price(1, firstMonday).Take(400) }
	flows := func() points { return synthetic.Inflow(1, firstMonday).Take(600) }
	set, record := 0.0, 0.0
	for _, m := range flows()[:397] {
		record = max(record, m.Value)
	}

	for _, c := range []struct {
		name    string
		config  online.Config
		points  func(testing.TB) points
		allowed int // points that may be flagged
	}{
		{"constant load", hourly, reshaped(hourlyLoad(60), func(int, online.Measurement) float64 { return 420 }), 0},
		{"load that is always zero", hourly, reshaped(hourlyLoad(60), func(int, online.Measurement) float64 { return 0 }), 0},
		{"constant inflow", inflow, reshaped(flows(), func(int, online.Measurement) float64 { return 999 }), 0},
		{"coarse meter", halfHourly, reshaped(syntheticLoad(30*time.Minute, 120), func(_ int, m online.Measurement) float64 { return math.Round(m.Value / 2000) }), 0},
		{"solar", halfHourly, reshaped(syntheticLoad(30*time.Minute, 400), solar), 4},
		{"net load that comes to sit at zero", hourly, reshaped(hourlyLoad(500), func(i int, m online.Measurement) float64 {
			return max(0, m.Value-float64(i)*9*sunshine(m.Time))
		}), 0},
		{"load that first goes negative after years", hourly, reshaped(hourlyLoad(1000), func(i int, m online.Measurement) float64 {
			return m.Value - float64(i)*3*sunshine(m.Time)
		}), 0},
		{"factory that shuts at weekends", hourly, reshaped(hourlyLoad(120), func(_ int, m online.Measurement) float64 {
			if day := m.Time.Weekday(); day == time.Saturday || day == time.Sunday {
				return 0
			}
			return m.Value
		}), 2*48 + 8}, // two weekends show that it is a habit
		{"new nightly peak", halfHourly, reshaped(syntheticLoad(30*time.Minute, 120), func(i int, m online.Measurement) float64 {
			if i > 60*48 && i%48 == 45 {
				return 1.15 * m.Value
			}
			return m.Value
		}), 4},
		{"new nightly peak of twice the load", halfHourly, reshaped(syntheticLoad(30*time.Minute, 120), func(i int, m online.Measurement) float64 {
			if i > 60*48 && i%48 == 45 {
				return 2 * m.Value
			}
			return m.Value
		}), 24},
		{"price that jumps by half", price, made(synthetic.Scale(prices(), 200, 200, 1.5)), 0},
		{"price that is frozen for months", price, made(synthetic.Stick(prices(), 200, 40)), 0},
		{"administered price", price, reshaped(prices(), func(i int, m online.Measurement) float64 {
			if i%17 == 0 {
				set = m.Value
			}
			return set
		}), 0},
		{"flood of twice the record", inflow, made(synthetic.Fill(flows(), 397, 1, 2*record)), 0},
		{"river that runs dry", inflow, reshaped(flows(), func(_ int, m online.Measurement) float64 { return max(0, m.Value-500) }), 0},
		{"river that first runs dry after years", inflow, reshaped(flows(), func(i int, m online.Measurement) float64 { return max(0, m.Value-float64(i)) }), 0},

		{"substation", grid("15m", "Europe/Amsterdam", "NL", 1), shared("load_substation_307.csv"), 11},
		{"oil through its negative day", daily, shared("price_wti_daily.csv"), 0},
		{"soybean", daily, shared("price_cepea_soybean_parana_daily.csv"), 0},
		{"shares under hyperinflation", daily, shared("price_ibovespa_1993_1995.csv"), 0},
		{"ethanol", price, shared("price_cepea_ethanol_hydrous_weekly.csv"), 0},
		{"gasoline", price, shared("price_us_gasoline_retail_weekly.csv"), 0},
		{"furnas", inflow, shared("inflow_furnas.csv"), 0},
		{"sobradinho", inflow, shared("inflow_sobradinho.csv"), 0},
		{"tres marias", inflow, shared("inflow_tres_marias.csv"), 0},
		{"tucurui", inflow, shared("inflow_tucurui.csv"), 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			all := c.points(t)
			results := observeAll(fresh(t, c.config), all)
			if len(results) < len(all) {
				t.Errorf("%d points were refused", len(all)-len(results))
			}
			t.Logf("%d of %d points flagged, and %d alerts", flaggedIn(results), len(all), len(firedIn(results)))
			if flaggedIn(results) > c.allowed {
				shown := 0
				for _, r := range results {
					if r.Outcome == online.Flagged && shown < 5 {
						shown++
						t.Errorf("%s: %s; the forecast was %g", r.Origin, r.Detail, r.Expected.Value)
					}
				}
			}
		})
	}
}
