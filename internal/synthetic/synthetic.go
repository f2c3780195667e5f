// Package synthetic generates seeded series that behave like real ones, for
// tests and the demo. The same arguments give the same points, and a longer
// run begins with the points of a shorter one.
package synthetic

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/immucast/immucast/online"
)

// Series is an endless run of measurements, each stamped with its period's start.
type Series struct {
	next    time.Time
	advance func(time.Time) time.Time
	value   func(time.Time) float64
}

// Next returns the next measurement.
func (s *Series) Next() online.Measurement {
	m := online.Measurement{Time: s.next, Value: s.value(s.next)}
	s.next = s.advance(s.next)
	return m
}

// Take returns the next n measurements.
func (s *Series) Take(n int) []online.Measurement {
	points := make([]online.Measurement, n)
	for i := range points {
		points[i] = s.Next()
	}
	return points
}

// Until returns the next measurements, up to but not including end.
func (s *Series) Until(end time.Time) []online.Measurement {
	var points []online.Measurement
	for s.next.Before(end) {
		points = append(points, s.Next())
	}
	return points
}

// dated steps by months and days from a date. Dates are counted in UTC, where
// no midnight is ever skipped.
func dated(date time.Time, zone *time.Location, months, days int, value func(time.Time) float64) *Series {
	advance := func(time.Time) time.Time {
		date = date.AddDate(0, months, days)
		return dayStart(date, zone)
	}
	return &Series{next: dayStart(date, zone), advance: advance, value: value}
}

// dayStart is the first instant of a date in a zone.
func dayStart(date time.Time, zone *time.Location) time.Time {
	y, m, d := date.Date()
	t := time.Date(y, m, d, 0, 0, 0, 0, zone)
	if t.Day() != d { // the clocks skipped midnight
		_, t = t.ZoneBounds()
	}
	return t
}

// noise is a stationary AR(1) process: x ← keep·x + √(1-keep²)·spread·N(0,1).
type noise struct {
	random      *rand.Rand
	keep, shock float64
	x           float64
}

// newNoise takes the process's memory in steps. Streams of one seed are independent.
func newNoise(seed, stream uint64, spread, memory float64) *noise {
	keep := math.Exp(-1 / memory)
	n := &noise{random: rand.New(rand.NewPCG(seed, stream)), keep: keep, shock: spread * math.Sqrt(1-keep*keep)}
	n.x = spread * n.random.NormFloat64()
	return n
}

func (n *noise) next() float64 {
	n.x = n.keep*n.x + n.shock*n.random.NormFloat64()
	return n.x
}

// yearly is 1 on a day of the year, and -1 half a year from it.
func yearly(t time.Time, peakDay int) float64 {
	return math.Cos(2 * math.Pi * float64(t.YearDay()-peakDay) / 365.25)
}

// round keeps the digits that a publisher would print.
func round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(x*scale) / scale
}
