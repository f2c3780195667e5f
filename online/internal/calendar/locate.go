package calendar

import (
	"fmt"
	"time"
)

// Locate returns the period that a stamp names. Clock steps take a stamp near
// a period's edge, the start or else the end. Longer steps take any stamp
// inside the period; one that marks the end may also be the closing midnight.
func (c *Calendar) Locate(t time.Time, marksEnd bool) (int64, error) {
	if c.unit == clock {
		index := floorDiv(t.Unix()+c.phase+c.seconds/2, c.seconds)
		off := time.Duration(t.Unix()+c.phase-index*c.seconds) * time.Second
		if step := time.Duration(c.seconds) * time.Second; off.Abs() > min(step/10, 2*time.Minute) {
			return 0, fmt.Errorf("%s is %s off the grid of %d-minute periods", t.In(c.zone).Format(time.RFC3339), off.Abs(), c.seconds/60)
		}
		if marksEnd {
			index--
		}
		return index, nil
	}

	t = t.In(c.zone)
	if marksEnd {
		t = t.Add(-time.Minute)
	}
	switch today := localDay(t); c.unit {
	case tradingDay:
		weeks := floorDiv(today+3, 7)
		weekday := today + 3 - 7*weeks
		if weekday >= 5 {
			return 0, fmt.Errorf("%s is a %s, not a trading day", t.Format(time.DateOnly), t.Weekday())
		}
		return 5*weeks + weekday, nil
	case week:
		return floorDiv(today+3, 7), nil
	case month:
		return int64(t.Year()-1970)*12 + int64(t.Month()-1), nil
	default:
		return today, nil
	}
}

// Instants returns when the local clock showed the given reading: twice in the
// autumn's repeated hour, and otherwise once, with first equal to second. A
// reading that the clocks skipped is an error, unless only its date matters.
func (c *Calendar) Instants(reading time.Time) (first, second time.Time, err error) {
	_, offset := reading.Zone()
	wall := reading.Unix() + int64(offset)
	for _, side := range [...]int64{-secondsInDay, secondsInDay} {
		_, offset := time.Unix(wall+side, 0).In(c.zone).Zone()
		t := time.Unix(wall-int64(offset), 0).In(c.zone)
		if _, actual := t.Zone(); actual == offset {
			if second = t; first.IsZero() {
				first = t
			}
		}
	}
	if !first.IsZero() {
		return first, second, nil
	}
	if c.unit != clock {
		return c.Instants(reading.Add(time.Hour))
	}
	return first, second, fmt.Errorf("the clocks in %s skipped %s", c.zone, reading.Format(time.DateTime))
}
