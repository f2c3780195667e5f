package online_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/online"
)

func TestDuplicatesAndRefusedPointsChangeNoForecast(t *testing.T) {
	for _, g := range everyKind() {
		clean := synthetic.Fill(g.points, 420, 3, -9999)
		random := rand.New(rand.NewPCG(1, 1))
		var noisy points
		for i, m := range clean {
			noisy = append(noisy, m, clean[max(0, i-random.IntN(4))], clean[random.IntN(i+1)])
			if i > 100 {
				late, future := clean[i-1], m
				late.Value, future.Time = -9999, m.Time.AddDate(90, 0, 0)
				noisy = append(noisy, late, future)
			}
		}
		if !sameBits(observeAll(fresh(t, g.config), noisy), observeAll(fresh(t, g.config), clean)) {
			t.Errorf("%s: the results differ", g.config.Kind)
		}
	}
}

func TestBacktestRefusesAFarFutureStampButCrossesARealGap(t *testing.T) {
	config, clean := online.Config{Kind: "load", Step: "1h"}, synthetic.Drop(hourlyLoad(100), 30*24, 40*24)
	wrong := online.Measurement{Time: firstMonday.AddDate(70, 0, 0), Value: 50_000}
	want := need(online.Backtest(config, clean, online.BacktestOptions{}))(t)
	got := need(online.Backtest(config, append(slices.Insert(slices.Clone(clean), 500, wrong), wrong), online.BacktestOptions{}))(t)
	if want.Rejected != 0 || got.Rejected != 2 || !sameBits(got.Horizons, want.Horizons) {
		t.Errorf("rejected %d and %d points, want 0 and 2, and the same scores", want.Rejected, got.Rejected)
	}
}

func TestACorrectionReachesLaterForecasts(t *testing.T) {
	config, clean := online.Config{Kind: "load", Step: "1h", Models: []string{"seasonal-naive"}}, hourlyLoad(30)
	const at = 500
	for name, first := range map[string]points{"late": synthetic.Drop(clean, at, 1), "revised": synthetic.Scale(clean, at, 1, 1.02)} {
		want := observeAll(fresh(t, config), clean)[at+10:]
		rest := slices.Index(first, clean[at+5])
		uncorrected := observeAll(fresh(t, config), first)
		corrected := observeAll(fresh(t, config), slices.Insert(slices.Clone(first), rest, clean[at]))
		if !sameBits(corrected[:rest], uncorrected[:rest]) {
			t.Errorf("%s: results from before the correction changed", name)
		}
		distance := func(got []online.Result) (sum float64) {
			for i, r := range got[len(got)-len(want):] {
				sum += math.Abs(r.Forecasts[0].Value - want[i].Forecasts[0].Value)
			}
			return sum
		}
		if with, without := distance(corrected), distance(uncorrected); !(with < without/10) {
			t.Errorf("%s: forecasts are %g from a clean run's, and %g without the correction", name, with, without)
		}
	}
}

func TestCorrectingTheNewestPointRaisesNoAlertOnTheNext(t *testing.T) {
	snapshot, week := warmedUp(t)
	s := need(online.Restore("feed", online.Config{Kind: "load"}, snapshot))(t)
	higher := synthetic.Scale(week, 0, 20, 1.06)
	if results := observeAll(s, append(week[:1:1], higher[:20]...)); len(firedIn(results)) > 0 || flaggedIn(results) > 0 {
		t.Errorf("got %s", story(results, week[0].Time))
	}
}

func TestAnyStampInsideAPeriodGivesTheSameForecasts(t *testing.T) {
	for kind, c := range map[string]struct {
		points points
		moved  func(time.Time) time.Time
	}{
		"inflow": {synthetic.Inflow(1, firstMonday).Take(200), func(t time.Time) time.Time { return t.AddDate(0, 1, -1) }},
		"price": {synthetic.Price(1, firstMonday).Take(700), func(t time.Time) time.Time { // Friday, or Thursday before a holiday
			return t.AddDate(0, 0, 4-t.YearDay()%3/2)
		}},
	} {
		moved := slices.Clone(c.points)
		for i := range moved {
			moved[i].Time = c.moved(moved[i].Time)
		}
		config := online.Config{Kind: kind}
		if !sameBits(observeAll(fresh(t, config), moved), observeAll(fresh(t, config), c.points)) {
			t.Errorf("%s: the results differ", kind)
		}
	}
}

func TestLocalStampsGiveTheSameForecastsThroughClockChanges(t *testing.T) {
	for _, name := range []string{"Europe/Paris", "America/Sao_Paulo", "Australia/Lord_Howe"} {
		zone := need(time.LoadLocation(name))(t)
		config := online.Config{Kind: "load", Timezone: name, Models: []string{"seasonal-naive"}}
		all := synthetic.Load(1, time.Date(2017, 1, 1, 0, 0, 0, 0, zone), 30*time.Minute).Take(365 * 48)
		local := slices.Clone(all)
		for i := range local {
			_, offset := local[i].Time.Zone()
			local[i].Time, local[i].Local = local[i].Time.UTC().Add(time.Duration(offset)*time.Second), true
		}
		got, want := observeAll(fresh(t, config), local), observeAll(fresh(t, config), all)
		if len(want) != len(all) || !slices.EqualFunc(got, want, func(a, b online.Result) bool { return a.Origin.Equal(b.Origin) }) {
			t.Errorf("%s: %d of %d points were taken, or in other periods", name, len(got), len(all))
		}
	}
}

func TestAChangeOfCadenceIsReportedAndNotLearned(t *testing.T) {
	minutes := func(n time.Duration) func(time.Time) time.Time {
		return func(t time.Time) time.Time { return t.Add(n * time.Minute) }
	}
	by := func(months, days int) func(time.Time) time.Time {
		return func(t time.Time) time.Time { return t.AddDate(0, months, days) }
	}
	trading := func(t time.Time) time.Time {
		if t.Weekday() == time.Friday {
			return t.AddDate(0, 0, 3)
		}
		return t.AddDate(0, 0, 1)
	}
	type steps = []func(time.Time) time.Time
	for _, c := range []struct {
		kind, step string
		own        func(time.Time) time.Time
		others     steps
	}{
		{"load", "30m", minutes(30), steps{minutes(1), minutes(15), minutes(20), minutes(60), by(0, 1)}},
		{"load", "1h", minutes(60), steps{minutes(30), minutes(180)}},
		{"price", "1bd", trading, steps{minutes(60), by(0, 7), by(1, 0)}},
		{"price", "1w", by(0, 7), steps{trading, by(0, 14), by(1, 0)}},
		{"price", "1mo", by(1, 0), steps{by(0, 1), by(0, 7), by(3, 0)}},
		{"inflow", "1d", by(0, 1), steps{minutes(60), by(0, 7), by(1, 0)}},
		{"inflow", "1w", by(0, 7), steps{by(0, 1), by(1, 0)}},
		{"inflow", "1mo", by(1, 0), steps{by(0, 1), by(0, 14), by(12, 0)}},
	} {
		for i, other := range c.others {
			s, now, random := fresh(t, online.Config{Kind: c.kind, Step: c.step}), firstMonday, rand.New(rand.NewPCG(1, 1))
			send := func(n int, next func(time.Time) time.Time) (last online.Result) {
				for range n {
					now = next(now)
					last = s.Observe(online.Measurement{Time: now, Value: 100 + random.Float64(), Received: now})
				}
				return last
			}
			send(60, c.own)
			last, status := send(60, other), s.Status()
			if last.Reason != "cadence" || status.Suspect != "cadence" || status.Points > 60+4 {
				t.Errorf("%s %s, change %d: reason %q, suspect %q, and %d points learned", c.kind, c.step, i, last.Reason, status.Suspect, status.Points-60)
			}
			for c.step == "1bd" && now.Weekday() != time.Monday {
				now = now.AddDate(0, 0, 1)
			}
			if last = send(3, c.own); last.Outcome != online.Learned || s.Status().Suspect != "" {
				t.Errorf("%s %s, change %d: it did not recover: %s", c.kind, c.step, i, last.Detail)
			}
		}
	}
}

func TestAFeedThatLosesAFifthOfItsPointsIsNotRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	lossy := slices.DeleteFunc(syntheticLoad(30*time.Minute, 90), func(online.Measurement) bool { return random.IntN(5) == 0 })
	results := observeAll(fresh(t, online.Config{Kind: "load"}), lossy)
	if len(lossy)-len(results) > 2 || flaggedIn(results) > 0 || len(firedIn(results)) > 0 {
		t.Errorf("%d refused, %d flagged, alerts %v", len(lossy)-len(results), flaggedIn(results), firedIn(results))
	}
}

func TestASeriesResumesAfterAGapOfYears(t *testing.T) {
	config, all := online.Config{Kind: "load", Step: "1h", Horizon: 24}, hourlyLoad(5*365+35)
	resumed := slices.Concat(all[:60*24], all[5*365*24:])
	results := resultsOf(t, config, resumed)[60*24:]
	cold := observeAll(fresh(t, config), resumed[60*24:])
	if n := len(results[0].Backfill); n == 0 || n > 1024 || flaggedIn(results) > 0 || len(firedIn(results)) > 0 {
		t.Errorf("%d forecasts fill the gap; %d points flagged, alerts %v", n, flaggedIn(results), firedIn(results))
	}
	if got, want := relativeError(results[14*24:]), relativeError(cold[14*24:]); !(got < want) {
		t.Errorf("the error is %g, and %g for a series that starts afresh", got, want)
	}
}

// A gap of years should cost about as much as one of a month.
func BenchmarkGap(b *testing.B) {
	snapshot, week := warmedUp(b)
	for name, days := range map[string]int{"3d": 3, "30d": 30, "30y": 30 * 365} {
		b.Run(name, func(b *testing.B) {
			m := week[0]
			m.Time = m.Time.AddDate(0, 0, days)
			m.Received = m.Time
			for b.Loop() {
				b.StopTimer()
				s := need(online.Restore("feed", online.Config{Kind: "load"}, snapshot))(b)
				b.StartTimer()
				s.Observe(m)
			}
		})
	}
}

// FuzzFaultyFeeds piles faults on one another. Whatever comes, forecasts stay
// finite, a restart changes nothing, and clean data is trusted again in the end.
func FuzzFaultyFeeds(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := everyKind()[seed%3]
		g.config.Horizon = 2
		if g.config.Kind == "load" {
			g.points = hourlyLoad(90)
		}
		faulty := g.points
		for range 1 + random.IntN(12) {
			at, n := 1+random.IntN(len(faulty)/2-60), 1+random.IntN(1+random.IntN(59))
			spoilers := []func(points, int, int) points{
				synthetic.Stick, synthetic.Drop, jitter(0.001), filled(0), filled(-9999), filled(1e30), filled(1e-300),
				times(-1), times(1000), times(1e-6), times(0.5 + random.Float64()), times(math.Exp(3 * random.NormFloat64())),
			}
			faulty = spoilers[random.IntN(len(spoilers))](faulty, at, n)
		}
		s, twin := fresh(t, g.config), fresh(t, g.config)
		var results []online.Result
		for i, m := range faulty {
			r := s.Observe(m)
			if i < len(faulty)/2 && random.IntN(25) == 0 {
				twin = restored(t, twin, g.config)
			}
			if other := twin.Observe(m); other.Reason != r.Reason || len(other.Alerts) != len(r.Alerts) {
				t.Fatalf("a restart changed the result for %s", m.Time)
			}
			if slices.ContainsFunc(r.Forecasts, func(f online.Forecast) bool { return !(math.Abs(f.Value) < 1e100) }) {
				t.Fatalf("%s: forecasts %v", m.Time, r.Forecasts)
			}
			results = append(results, r.Clone())
		}
		if !bytes.Equal(s.AppendSnapshot(nil), twin.AppendSnapshot(nil)) {
			t.Error("restarts changed the state")
		}
		last := len(results) / 5
		got, want := results[len(results)-last:], observeAll(fresh(t, g.config), g.points)
		want = want[len(want)-last:]
		if ratio := relativeError(got) / relativeError(want); flaggedIn(got) > 0 || !(ratio < 2) {
			t.Errorf("%s: in the end %d points are flagged, and the error is %.2f of a clean run's", g.config.Kind, flaggedIn(got), ratio)
		}
	})
}
