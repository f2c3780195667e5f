package online_test

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/online"
)

// day is the number of periods in a grid's day.
func (b benchmark) day() int {
	step, _ := time.ParseDuration(b.config.Step)
	return int(24 * time.Hour / step)
}

// firedIn returns the alerts that opened an incident.
func firedIn(results []online.Result) (fired []online.Alert) {
	for _, r := range results {
		for _, a := range r.Alerts {
			if a.Firing && a.Since.Equal(a.At) {
				fired = append(fired, a)
			}
		}
	}
	return fired
}

func kindsOf(alerts []online.Alert) map[string]int {
	kinds := map[string]int{}
	for _, a := range alerts {
		kinds[a.Kind]++
	}
	return kinds
}

func TestMeasuredAlertsOnNationalGrids(t *testing.T) {
	for _, g := range nationalGrids {
		t.Run(g.name, func(t *testing.T) {
			size, target := 0.05, 0.95
			if g.day() == 24 {
				size = 0.08
			} else if g.name == "Victoria" {
				target = 0.90
			}
			all := g.points(t)
			testYear := all[len(all)-1].Time.Year()
			first := slices.IndexFunc(all, func(m online.Measurement) bool { return m.Time.Year() == testYear })
			s := fresh(t, g.config)
			observeAll(s, all[:first])
			year := all[first:]

			untouched := observeAll(restored(t, s, g.config), year)
			fired := firedIn(untouched)
			t.Logf("untouched: %d alerts %v, %d points flagged", len(fired), kindsOf(fired), flaggedIn(untouched))
			if len(fired) > 18 || flaggedIn(untouched) > 5 {
				t.Error("want at most 18 alerts and 5 flagged points")
			}

			// Spikes go up or down, half a day to two and a half days apart.
			random := rand.New(rand.NewPCG(5, 6))
			var spikes []int
			for at := g.day(); at < len(year); at += g.day()/2 + random.IntN(2*g.day()) {
				year[at].Value *= 1 + size*float64(2*random.IntN(2)-1)
				spikes = append(spikes, at)
			}
			results, caught := observeAll(s, year), 0
			for _, at := range spikes {
				caught += kindsOf(firedIn(results[at : at+1]))["spike"]
			}
			share, others := float64(caught)/float64(len(spikes)), len(firedIn(results))-caught
			t.Logf("injected: %d of %d caught (%.1f%%), %d other alerts", caught, len(spikes), 100*share, others)
			if share < target || others > 18 {
				t.Errorf("want %.0f%% caught, and at most 18 other alerts", 100*target)
			}
		})
	}
}

// The windows were labelled by Numenta, for the Numenta Anomaly Benchmark.
func TestMeasuredAlertsOnLabelledTaxiDemand(t *testing.T) {
	const file = "anomaly_nyc_taxi.csv"
	f := need(os.Open(shareddata.Path(t, file)))(t)
	defer func() { _ = f.Close() }()
	windowAt, windows, inside := map[int64]int{}, 0, false
	for _, row := range need(csv.NewReader(f).ReadAll())(t)[1:] {
		if row[2] == "1" {
			if !inside {
				windows++
			}
			windowAt[need(time.Parse(time.RFC3339, row[0]))(t).Unix()] = windows
		}
		inside = row[2] == "1"
	}

	for _, holidays := range []string{"", "US"} {
		found, daysOutside := map[int]bool{}, map[string]bool{}
		for _, a := range firedIn(observeAll(fresh(t, grid("30m", "America/New_York", holidays, 1)), shared(file)(t))) {
			if window := windowAt[a.At.Unix()]; window > 0 {
				found[window] = true
			} else {
				daysOutside[a.At.Format(time.DateOnly)] = true
			}
		}
		t.Logf("holidays %q: %d of %d windows, and %d days outside: %v", holidays, len(found), windows, len(daysOutside), daysOutside)
		if len(found) < 4 || len(daysOutside) > 4 {
			t.Error("want at least 4 windows, and at most 4 days outside")
		}
	}
}
