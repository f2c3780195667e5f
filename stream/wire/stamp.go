package wire

import (
	"bytes"
	"strings"
	"time"

	"github.com/immucast/immucast/stream/internal/unixtime"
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
		p.Time, ok = unixtime.Parse(string(text), 0)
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
