package synthetic

import (
	"math"
	"slices"
	"testing"
	"time"
	_ "time/tzdata"

	"gonum.org/v1/gonum/stat"

	"github.com/immucast/immucast/online"
)

func date(t testing.TB, zone string, year int, month time.Month, day int) time.Time {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	return time.Date(year, month, day, 0, 0, 0, 0, location)
}

func values(points []online.Measurement, keep func(time.Time) bool) (out []float64) {
	for _, p := range points {
		if keep == nil || keep(p.Time) {
			out = append(out, p.Value)
		}
	}
	return out
}

func TestTheSeedDecidesThePoints(t *testing.T) {
	start := date(t, "UTC", 2020, 1, 1)
	for name, generate := range map[string]func(uint64, time.Time) *Series{
		"load":  func(seed uint64, start time.Time) *Series { return Load(seed, start, time.Hour) },
		"price": Price, "inflow": Inflow,
	} {
		long := generate(1, start).Take(500)
		if !slices.Equal(generate(1, start).Until(long[200].Time), long[:200]) {
			t.Errorf("%s: a shorter run differs from the start of a longer one", name)
		}
		if slices.Equal(generate(2, start).Take(500), long) {
			t.Errorf("%s: another seed gives the same points", name)
		}
		if low := slices.Min(values(long, nil)); !(low > 0) {
			t.Errorf("%s: lowest value %v", name, low)
		}
	}
}

func TestLoadFollowsTheLocalCalendar(t *testing.T) {
	start := date(t, "Europe/Paris", 2020, 1, 1)
	points := Load(1, start, 30*time.Minute).Until(start.AddDate(3, 0, 0))
	mean := func(keep func(time.Time) bool) float64 { return stat.Mean(values(points, keep), nil) }
	for name, ratio := range map[string]float64{
		"evening to night":    mean(func(t time.Time) bool { return t.Hour() == 19 }) / mean(func(t time.Time) bool { return t.Hour() == 4 }),
		"Wednesday to Sunday": mean(func(t time.Time) bool { return t.Weekday() == 3 }) / mean(func(t time.Time) bool { return t.Weekday() == 0 }),
		"January to July":     mean(func(t time.Time) bool { return t.Month() == 1 }) / mean(func(t time.Time) bool { return t.Month() == 7 }),
	} {
		if ratio < 1.1 || ratio > 1.6 {
			t.Errorf("%s: ratio %.2f", name, ratio)
		}
	}
	short := values(points, func(t time.Time) bool { return t.Format(time.DateOnly) == "2020-03-29" })
	if len(short) != 46 {
		t.Errorf("the spring day has %d half-hours", len(short))
	}
	var unknowable []float64
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		unknowable = append(unknowable, math.Abs(math.Log(b.Value/demand(b.Time)*demand(a.Time)/a.Value)))
	}
	if got := stat.Mean(unknowable, nil); got < 0.003 || got > 0.005 {
		t.Errorf("noise half an hour ahead is %.4f", got)
	}
}

// These zones have changed their clocks at midnight.
func TestStampsStartTheirPeriods(t *testing.T) {
	for _, zone := range []string{"America/Sao_Paulo", "America/Asuncion", "Asia/Tehran"} {
		start := date(t, zone, 1990, 5, 17)
		for _, p := range Price(1, start).Take(2000) {
			if p.Time.Weekday() != time.Monday || p.Time.Add(-time.Second).Weekday() != time.Sunday {
				t.Fatalf("%s: week stamped %v", zone, p.Time)
			}
		}
		for _, p := range Inflow(1, start).Take(500) {
			if p.Time.Day() != 1 || p.Time.Add(-time.Second).Day() == 1 {
				t.Fatalf("%s: month stamped %v", zone, p.Time)
			}
		}
	}
}

func TestFaultsChangeACopy(t *testing.T) {
	clean := []online.Measurement{{Value: 10}, {Value: 20}, {Value: 30}, {Value: 40}}
	for _, c := range []struct {
		got  []online.Measurement
		want []float64
	}{
		{Scale(clean, 1, 2, 2), []float64{10, 40, 60, 40}},
		{Ramp(clean, 2, 2, 2), []float64{10, 20, 45, 80}},
		{Fill(clean, 3, 1, -9999), []float64{10, 20, 30, -9999}},
		{Stick(clean, 1, 2), []float64{10, 10, 10, 40}},
		{Drop(clean, 1, 2), []float64{10, 40}},
		{clean, []float64{10, 20, 30, 40}},
	} {
		if got := values(c.got, nil); !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func BenchmarkThirtyYearsOfHalfHours(b *testing.B) {
	start := date(b, "Europe/Paris", 1995, 1, 1)
	for b.Loop() {
		Load(1, start, 30*time.Minute).Take(30 * 365 * 48)
	}
}
