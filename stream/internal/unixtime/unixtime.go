// Package unixtime reads Unix times in seconds, milliseconds, microseconds or
// nanoseconds.
package unixtime

import (
	"math"
	"strconv"
	"time"
)

// Parse reads a whole or decimal number in the unit that its size suggests.
func Parse(text string) (time.Time, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return At(n, Unit(float64(n))), true
	}
	f, err := strconv.ParseFloat(text, 64)
	nanoseconds := f * float64(Unit(f))
	if err != nil || !(math.Abs(nanoseconds) < math.MaxInt64) {
		return time.Time{}, false
	}
	return time.Unix(0, int64(nanoseconds)).Round(time.Microsecond).UTC(), true
}

// Unit tells a Unix time's unit from its size, which is right for seconds
// in any year, and for finer units from March 1973 on.
func Unit(n float64) time.Duration {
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

// At returns the time n units after 1970, in UTC.
func At(n int64, unit time.Duration) time.Time {
	perSecond := int64(time.Second / unit)
	return time.Unix(n/perSecond, n%perSecond*int64(unit)).UTC()
}
