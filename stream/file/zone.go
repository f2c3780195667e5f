package file

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// clocks turns clock readings into instants, in seconds since 1970.
type clocks struct {
	zone *time.Location
	// Readings from steadyFrom to steadyTo are far from any change, at this offset.
	steadyFrom, steadyTo, offset int64
}

func offsetAt(instant int64, zone *time.Location) int64 {
	_, offset := time.Unix(instant, 0).In(zone).Zone()
	return int64(offset)
}

func (c *clocks) steady(reading int64) bool {
	const margin = 2 * secondsInDay
	if c.steadyFrom <= reading && reading < c.steadyTo {
		return true
	}
	from, to := time.Unix(reading, 0).In(c.zone).ZoneBounds()
	c.steadyFrom, c.steadyTo, c.offset = from.Unix()+margin, to.Unix()-margin, offsetAt(reading, c.zone)
	if to.IsZero() {
		c.steadyTo = 1 << 62
	}
	return c.steadyFrom <= reading && reading < c.steadyTo
}

// instants returns when the clocks showed a reading: never, once or twice.
func (c *clocks) instants(reading int64) []int64 {
	var found []int64
	for _, near := range []int64{reading - secondsInDay, reading + secondsInDay} {
		if offset := offsetAt(near, c.zone); offsetAt(reading-offset, c.zone) == offset {
			found = append(found, reading-offset)
		}
	}
	return slices.Compact(found)
}

// starts returns when a period may have begun if its stamp lies some seconds
// after its start. At a change of the clocks, an end stamp is either what the
// clocks then showed, or the start's reading plus the period's length.
func (c *clocks) starts(reading, after int64) []int64 {
	found := c.instants(reading - after)
	for _, end := range c.instants(reading) {
		found = append(found, end-after)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// dayStart returns the instant at which a day begins, also if it has no midnight.
func dayStart(midnight int64, zone *time.Location) int64 {
	if found := (&clocks{zone: zone}).instants(midnight); len(found) > 0 {
		return found[0]
	}
	return midnight - offsetAt(midnight-secondsInDay, zone)
}

// placeInZone moves each record to the start of its period, and gives it an
// offset if the zone is known. Records without a value are dropped.
func (rd *reading) placeInZone() error {
	rd.starts = rd.Stamp != ""
	if rd.layout.time.utc && !rd.dates && !slices.ContainsFunc(rd.records, func(r record) bool { return r.zoned }) {
		rd.detect("UTC, as the column's name says")
		for i := range rd.records {
			rd.records[i].zoned = true
		}
	}
	var after int64
	switch {
	case rd.Stamp != "end":
	case rd.step.seconds > 0:
		after = rd.step.seconds
	default:
		rd.endsToDates()
	}
	if rd.Zone != nil && !rd.dates {
		rd.checkNamedZone()
		rd.resolve(after)
	} else {
		for i := range rd.records {
			rd.records[i].at -= after
		}
	}
	if rd.keep((*record).valued); len(rd.records) == 0 {
		return errors.New("no row has both a value and a time that exists in the zone; see --tz")
	}
	first := rd.records[0]
	if i := slices.IndexFunc(rd.records, func(r record) bool { return r.zoned != first.zoned }); i >= 0 {
		return fmt.Errorf("only one of lines %d and %d has an offset; give the zone of the other with --tz", first.line, rd.records[i].line)
	}
	return nil
}

func (rd *reading) endsToDates() {
	rd.dates = true
	for i := range rd.records {
		r := &rd.records[i]
		if r.zoned && rd.Zone != nil {
			r.at = r.instant() + offsetAt(r.instant(), rd.Zone)
		}
		r.at, r.stamp = rd.step.startBefore(r.at), stamp{}
	}
}

// resolve places readings in the zone. One that the clocks showed twice is
// told by its order if the file has both, and else by the row before it.
func (rd *reading) resolve(after int64) {
	c := clocks{zone: rd.Zone}
	nearChange := map[int64]int{}
	for i := range rd.records {
		if r := &rd.records[i]; !r.zoned && !c.steady(r.at) {
			nearChange[r.at]++
		}
	}
	passes, repeats := map[int64]int{}, 0
	previous := int64(-1 << 62)
	rd.keep(func(r *record) bool {
		switch {
		case r.zoned:
			r.at -= after
		case c.steady(r.at):
			r.at, r.offset = r.at-after, int32(c.offset)
		default:
			starts := c.starts(r.at, after)
			if len(starts) == 0 {
				if r.valued() {
					rd.skipped[skipNeverWas].add(int(r.line), clockTime(r.at).Format("2006-01-02 15:04"))
				}
				return false
			}
			pass := b2i(starts[0] <= previous && previous-starts[0] < 3600)
			if nearChange[r.at] > 1 {
				pass = passes[r.at] % 2
				passes[r.at]++
			}
			pass = min(pass, len(starts)-1)
			repeats += pass * b2i(r.valued())
			r.at -= after
			r.offset = int32(r.at - starts[pass])
		}
		r.zoned, previous = true, r.instant()
		return true
	})
	if repeats > 0 {
		rd.detect("%s in the hour that the clocks repeat", count(repeats, "row"))
	}
}
