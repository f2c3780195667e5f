package synthetic

import (
	"slices"

	"github.com/immucast/immucast/online"
)

// Each fault returns a copy of points in which the n from index at are changed.
// It panics if they are not all there.

// Scale multiplies values: 1.08 at one point is a spike, 1.2 to the end a new
// level, and 1000 a change of units.
func Scale(points []online.Measurement, at, n int, factor float64) []online.Measurement {
	return alter(points, at, n, func(_ int, v float64) float64 { return v * factor })
}

// Ramp multiplies values by a factor that grows evenly from 1 to the given one.
func Ramp(points []online.Measurement, at, n int, factor float64) []online.Measurement {
	return alter(points, at, n, func(i int, v float64) float64 {
		return v * (1 + (factor-1)*float64(i+1)/float64(n))
	})
}

// Fill replaces values with a constant, such as 0 or the sentinel -9999.
func Fill(points []online.Measurement, at, n int, value float64) []online.Measurement {
	return alter(points, at, n, func(int, float64) float64 { return value })
}

// Stick repeats the value before index at, as a stuck meter does.
func Stick(points []online.Measurement, at, n int) []online.Measurement {
	return Fill(points, at, n, points[at-1].Value)
}

// Drop leaves a gap.
func Drop(points []online.Measurement, at, n int) []online.Measurement {
	return slices.Concat(points[:at], points[at+n:])
}

func alter(points []online.Measurement, at, n int, change func(i int, v float64) float64) []online.Measurement {
	points = slices.Clone(points)
	for i := range n {
		points[at+i].Value = change(i, points[at+i].Value)
	}
	return points
}
