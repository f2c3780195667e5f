package online_test

import (
	"math"
	"testing"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/online"
)

func weekly(values ...float64) []online.Measurement {
	points := make([]online.Measurement, len(values))
	for i, v := range values {
		points[i] = online.Measurement{Time: firstMonday.AddDate(0, 0, 7*i), Value: v}
	}
	return points
}

func TestScoresMatchHandWorkedValues(t *testing.T) {
	// Naive misses 2, 0 and 4 by 3, 2 and 4. Their mean is 2, and their spread 8.
	c := online.Config{Kind: "price", Models: []string{"naive", "seasonal-naive"}}
	got := furthest(t, c, weekly(-1, 2, 0, 4), online.BacktestOptions{})
	want := online.Scores{MAE: 3, RMSE: math.Sqrt(29.0 / 3), MAPE: 125, R2: 1 - 29.0/8}
	if got.Targets != 3 || got.Zeros != 1 || got.Blend != want || got.Naive != want {
		t.Errorf("got %+v, want 3 targets, 1 zero and %+v", got, want)
	}
	if idle := got.Experts[1]; idle.Abstained != 1 || idle.Share != 0 || idle.Scores != want {
		t.Errorf("got %+v, want an expert that always abstained, with naive's scores", idle)
	}
}

func TestRowsCoverEveryTargetAndHorizonAndAgreeWithTheScores(t *testing.T) {
	const horizon, first, end = 4, 100, 160
	all := synthetic.Price(6, firstMonday).Take(200)
	o := online.BacktestOptions{From: all[first].Time, To: all[end].Time}
	var rows []online.Row
	o.OnRow = func(r online.Row) { rows = append(rows, r) }
	got := furthest(t, online.Config{Kind: "price", Horizon: horizon}, synthetic.Drop(all, 130, 1), o)

	if len(rows) != horizon*(end-first) {
		t.Fatalf("there are %d rows, want %d", len(rows), horizon*(end-first))
	}
	var mae, covered, pinball float64
	for i, r := range rows {
		week := first + i/horizon
		if !r.Target.Equal(firstMonday.AddDate(0, 0, 7*week)) || r.Horizon != 1+i%horizon || math.IsNaN(r.Actual) != (week == 130) {
			t.Fatalf("row %d is %+v", i, r)
		}
		if r.Horizon < horizon || week == 130 {
			continue
		}
		mae += math.Abs(r.Actual - r.Value)
		if r.Lo80 <= r.Actual && r.Actual <= r.Hi80 {
			covered += 100
		}
		for level, bound := range map[float64]float64{0.025: r.Lo95, 0.1: r.Lo80, 0.9: r.Hi80, 0.975: r.Hi95} {
			pinball += (level*max(0, r.Actual-bound) + (1-level)*max(0, bound-r.Actual)) / 4
		}
	}
	n := float64(got.Targets)
	if off := math.Abs(mae/n-got.Blend.MAE) + math.Abs(covered/n-got.Cover80) + math.Abs(pinball/n-got.Pinball); n != end-first-1 || off > 1e-9 {
		t.Errorf("the rows give %g, %g and %g, but the report %+v", mae/n, covered/n, pinball/n, got)
	}
}
