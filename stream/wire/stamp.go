package wire

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"time"
)

// Stamps keep to the years whose nanoseconds fit in 64 bits, as InfluxDB's do.
const firstYear, lastYear = 1678, 2261

var (
	zonedLayouts = []string{"2006-01-02T15:04:05Z07:00", "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04Z0700", "2006-01-02T15:04:05Z07"}
	localLayouts = []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly, "2006-01"}
)

// parseStamp returns a point with only its time set.
func parseStamp(text []byte) (p Point, ok bool) {
	switch {
	case len(text) < 7 || text[4] != '-':
		p.Time, ok = parseUnix(text)
	case hasOffset(text):
		if ok = p.Time.UnmarshalText(text) == nil; !ok {
			p.Time, ok = parseLayouts(text, zonedLayouts)
		}
		p.Time = p.Time.UTC()
	default:
		p.Local = true
		p.Time, ok = parseLayouts(text, localLayouts)
	}
	return p, ok && inYears(p.Time)
}

func hasOffset(text []byte) bool {
	return len(text) > len("2006-01-02T15:04") && bytes.ContainsAny(text[len("2006-01-02T15:04"):], "Z+-z")
}

func inYears(t time.Time) bool {
	year := t.Year()
	return firstYear <= year && year <= lastYear
}

func parseLayouts(text []byte, layouts []string) (time.Time, bool) {
	s := strings.Replace(strings.ToUpper(string(text)), " ", "T", 1)
	for _, layout := range layouts {
		if t, err := time.Parse(layout, s); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

func parseUnix(text []byte) (time.Time, bool) {
	if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		return unixTime(n, unitOf(float64(n))), true
	}
	f, err := strconv.ParseFloat(string(text), 64)
	nanoseconds := f * float64(unitOf(f))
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

func unixTime(n int64, unit time.Duration) time.Time {
	perSecond := int64(time.Second / unit)
	return time.Unix(n/perSecond, n%perSecond*int64(unit)).UTC()
}
