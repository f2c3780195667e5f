package file

import "slices"

// dropTotals drops the rows that sum others up: a month among days, or a day
// among its hours. A bare date stays unless its day has a midnight already,
// because some programs write midnight that way.
func (rd *reading) dropTotals() error {
	months := 0
	for i := range rd.records {
		months += b2i(rd.records[i].monthly)
	}
	hasMidnight := map[int64]bool{}
	if rd.layout.time.hour == none && slices.ContainsFunc(rd.records, func(r record) bool { return !r.hasClock }) && rd.layout.hasTimeOfDay() {
		for i := range rd.records {
			if r := &rd.records[i]; r.hasClock && r.clock%secondsInDay == 0 {
				hasMidnight[r.at-int64(r.clock)] = true
			}
		}
	}
	amongDays := months > 0 && 2*months < len(rd.records) && !slices.Contains([]string{"", "1mo"}, rd.spacing().name)
	rd.keep(func(r *record) bool {
		total := r.monthly && amongDays || !r.hasClock && hasMidnight[r.at]
		if total {
			rd.skipped[skipTotal].add(int(r.line), r.text)
		}
		return !total
	})
	return nil
}
