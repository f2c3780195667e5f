package online_test

import (
	"fmt"
	"log"
	"math"
	"time"

	"github.com/immucast/immucast/online"
)

// wave is a made-up load with a daily peak at 18:00.
func wave(t time.Time) online.Measurement {
	return online.Measurement{Time: t, Value: 100 + 20*math.Cos(2*math.Pi*float64(t.Hour()-18)/24)}
}

func Example() {
	config := online.Config{Kind: "load", Step: "1h", Horizon: 2}
	series, err := online.New("feeder-7", config)
	if err != nil {
		log.Fatal(err)
	}
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for range 30*24 + 12 {
		series.Observe(wave(now))
		now = now.Add(time.Hour)
	}

	// A restored series goes on exactly where the saved one stopped.
	if series, err = online.Restore("feeder-7", config, series.AppendSnapshot(nil)); err != nil {
		log.Fatal(err)
	}
	for _, f := range series.Observe(wave(now)).Forecasts {
		fmt.Printf("%s %.0f\n", f.Target.Format(time.DateTime), f.Value)
	}
	// Output:
	// 2026-01-31 13:00:00 105
	// 2026-01-31 14:00:00 110
}

func ExampleBacktest() {
	start := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	var points []online.Measurement
	for hour := range 30 * 24 {
		points = append(points, wave(start.Add(time.Duration(hour)*time.Hour)))
	}
	report, err := online.Backtest(online.Config{Kind: "load", Step: "1h"}, points, online.BacktestOptions{From: start.AddDate(0, 0, 20)})
	if err != nil {
		log.Fatal(err)
	}
	scores := report.Horizons[0]
	fmt.Printf("%d targets: MAE %.1f, naive %.1f\n", scores.Targets, scores.Blend.MAE, scores.Naive.MAE)
	// Output: 240 targets: MAE 0.0, naive 3.3
}
