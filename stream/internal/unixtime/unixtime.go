// Package unixtime reads Unix times in seconds, milliseconds, microseconds or
// nanoseconds.
package unixtime

import (
	"cmp"
	"math"
	"strconv"
	"time"
)

// Parse reads a whole or decimal number of a unit or, if that is zero, of the
// unit that its size suggests.
func Parse(text string, unit time.Duration) (time.Time, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return at(n, cmp.Or(unit, unitOf(float64(n)))), true
	}
	f, err := strconv.ParseFloat(text, 64)
	nanoseconds := f * float64(cmp.Or(unit, unitOf(f)))
	if err != nil || !(math.Abs(nanoseconds) < math.MaxInt64) {
		return time.Time{}, false
	}
	return time.Unix(0, int64(nanoseconds)).Round(time.Microsecond).UTC(), true
}

// unitOf tells a Unix time's unit from its size, which is right for seconds
// in any year, and for finer units from March 1973 on.
func unitOf(n float64) time.Duration {
	switch n = math.Abs(n); {
	case n < 1e11:
		return time.Second
	case n < 1e14:
		return time.Millisecond
	case n < 1e17:
		return time.Microsecond
	}
	return time.Nanosecond
}

func at(n int64, unit time.Duration) time.Time {
	perSecond := int64(time.Second / unit)
	return time.Unix(n/perSecond, n%perSecond*int64(unit)).UTC()
}
