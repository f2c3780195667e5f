package file

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// record is one period's cells, and then what is made of them.
type record struct {
	hour // its stamp gains the date
	line int32
	text string // of the value
	// at is the clock reading in seconds since 1970, and once the record is
	// zoned, at - offset is its instant.
	at    int64
	value float64
}

func (r *record) instant() int64 { return r.at - int64(r.offset) }
func (r *record) valued() bool   { return !math.IsNaN(r.value) }

// keep drops the records for which a function, which may change them, is false.
func (rd *reading) keep(test func(r *record) bool) {
	n := 0
	for i := range rd.records {
		if test(&rd.records[i]) {
			rd.records[n] = rd.records[i]
			n++
		}
	}
	rd.records = rd.records[:n]
}

// collect walks the whole table once.
func (rd *reading) collect() error {
	l := &rd.layout
	rd.records = make([]record, 0, min(rd.table.size, 1<<20))
	var timeless tally // rows since the last that had a time
	usualWidth := l.usualWidth()
	for r := range rd.table.rows {
		if r.line < l.first {
			continue
		}
		if !l.meets(r) {
			rd.skipped[skipFiltered].add(r.line, "")
			continue
		}
		when, ok := l.time.read(r)
		if !ok {
			if !slices.Equal(r.cells, l.header.cells) { // files that were joined repeat it
				timeless.add(r.line, strings.Join(r.cells[:min(len(r.cells), 4)], " "))
			}
			continue
		}
		rd.skipped[skipBadTime].merge(timeless)
		timeless = tally{}
		if err := rd.checkWidth(r, usualWidth); err != nil {
			return err
		}
		if rd.add(r, when); len(rd.records) > maxRecords {
			return fmt.Errorf("there are more than the limit of %d rows; split the file", maxRecords)
		}
	}
	// A footer is a few lines. More than that is data that has changed its form.
	if bad := &rd.skipped[skipBadTime]; timeless.count > 20 || timeless.text != "" && isDigit(rune(timeless.text[0])) {
		bad.merge(timeless)
	} else {
		rd.skipped[skipFooter] = timeless
	}
	return nil
}

func (rd *reading) add(r row, when hour) {
	l := &rd.layout
	if len(l.across) == 0 {
		rd.records = append(rd.records, record{hour: when, line: int32(r.line), text: r.cell(l.value)})
	}
	for _, h := range l.across {
		cell := record{hour: when, line: int32(r.line), text: r.cell(h.column)}
		if h.month > 0 {
			cell.date[1] = int16(h.month)
		} else {
			cell.hour, cell.stamp = h.hour, when.at(h.hour.stamp)
		}
		if !isMissing(cell.text) || !h.hour.repeat && int(h.hour.number) <= periodsInDay(len(l.across)) {
			rd.records = append(rd.records, cell)
		}
	}
}

// usualWidth is the most cells that a row should have: as many as the header,
// unless the publisher leaves the last columns of every row unnamed.
func (l *layout) usualWidth() int {
	if len(l.header.cells) == 0 {
		return maxColumns
	}
	narrowest := maxColumns
	for _, r := range l.sample {
		narrowest = min(narrowest, len(r.cells))
	}
	if l.value >= len(l.header.cells)-1 {
		return len(l.header.cells)
	}
	return max(len(l.header.cells), narrowest)
}

// checkWidth refuses a row in which a comma inside a number may have split it,
// since 1,234 would otherwise be read as 1.
func (rd *reading) checkWidth(r row, usual int) error {
	l := &rd.layout
	if len(r.cells) <= usual || l.value >= usual || len(l.across) > 0 || rd.table.separator != ',' && rd.table.separator != ' ' {
		return nil
	}
	for column := range l.value + 1 {
		if next := r.cell(column + 1); !l.tellsTime(column) && digits(strings.TrimPrefix(r.cell(column), "-")) >= 0 && next != "" && isDigit(rune(next[0])) {
			return fmt.Errorf("line %d has more cells than the header, so %q may be one number; put numbers in quotes, or name every column",
				r.line, r.cell(column)+string(rd.table.separator)+next)
		}
	}
	return nil
}

// read returns a row's date with its time of day or period number.
func (t *timeColumns) read(r row) (hour, bool) {
	var date stamp
	var ok bool
	switch year := whole(r.cell(t.year)); {
	case t.date != none:
		date, ok = t.parse(r.cell(t.date))
	case t.week != none:
		date, ok = weekStamp(year, whole(r.cell(t.week)))
	case t.day != none:
		date, ok = dateStamp(year, parseMonth(r.cell(t.month)), whole(r.cell(t.day)))
	case t.month != none:
		date, ok = dateStamp(year, parseMonth(r.cell(t.month)), 1)
	default:
		date, ok = dateStamp(year, 1, 1)
	}
	if ok = ok && date.form != noDate; !ok || t.hour == none {
		return hour{stamp: date}, ok
	}
	h, ok := parseHour(r.cell(t.hour))
	switch n := int(h.number); {
	case !ok:
	case t.interval != none:
		if h.hasClock {
			n = int(h.clock / 3600)
		}
		interval := whole(r.cell(t.interval))
		h = hour{number: int16((n-t.firstHour)*t.intervals + interval), repeat: h.repeat}
		ok = t.firstHour <= n && n <= 25 && 1 <= interval && interval <= t.intervals
	case h.hasClock:
	case t.military:
		ok = h.setClock(n/100, n%100, 0)
	case t.minute != none:
		ok = h.setClock(n, whole(r.cell(t.minute)), 0)
	}
	h.stamp = date.at(h.stamp)
	return h, ok
}
