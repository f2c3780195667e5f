package file

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/immucast/immucast/stream/internal/unixtime"
)

// trust says when a column whose cells have a form is taken for dates.
type trust int

const (
	always    trust = iota
	whenFirst       // if it is the first column, or its name says so
	whenNamed       // only if its name says so
)

// dateForms are tried in turn on whole columns, because one cell cannot tell
// 2019100100 from a Unix time, nor 43831 from a measurement.
var dateForms = []struct {
	parse func(string) (stamp, bool)
	trust trust
}{
	{parseTightRange, always},
	{parseStamp, always},
	{parsePacked, whenFirst},
	{parseUnix(time.Second), whenFirst},
	{parseUnix(time.Millisecond), whenFirst},
	{parseUnix(time.Microsecond), whenFirst},
	{parseUnix(time.Nanosecond), whenFirst},
	{parsePackedDay, always},
	{func(cell string) (stamp, bool) { return parseStamp(strings.Replace(cell, ".", "/", 1)) }, whenNamed}, // 01.2019
	{parseSerial, whenNamed},
}

// parsePacked reads YYYYMM, and on to YYYYMMDDhhmmss.
func parsePacked(cell string) (stamp, bool) {
	cell = wholeNumber(cell)
	if len(cell) < 6 || len(cell) > 14 || len(cell)%2 != 0 || cell < "19" && len(cell) > 8 {
		return stamp{}, false
	}
	full := cell + "00000001000000"[len(cell):]
	s, ok := dateStamp(digits(full[:4]), digits(full[4:6]), digits(full[6:8]))
	if ok && len(cell) > 8 {
		ok = s.setClock(digits(full[8:10]), digits(full[10:12]), digits(full[12:]))
	}
	return s, ok
}

// wholeNumber undoes what a program that took a column for measurements did
// to its whole numbers, such as 20191001.0 or 2.0191001E+07.
func wholeNumber(cell string) string {
	if runLength(cell, isDigit) == len(cell) {
		return cell
	}
	for _, decimal := range []mark{point, comma} {
		if v, ok := parseNumber(tidy(cell), decimal); ok && v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
	}
	return cell
}

// whole returns a cell's whole number, or -1.
func whole(cell string) int { return digits(wholeNumber(cell)) }

func parsePackedDay(cell string) (stamp, bool) {
	s, ok := parsePacked(cell)
	return s, ok && len(wholeNumber(cell)) == 8
}

func parseUnix(unit time.Duration) func(string) (stamp, bool) {
	return func(cell string) (stamp, bool) {
		t, ok := unixtime.Parse(cell, unit)
		s, valid := dateStamp(t.Year(), int(t.Month()), t.Day())
		s.zoned, s.nanos = true, int32(t.Nanosecond())
		s.doubtful = max(t.Unix(), -t.Unix()) < 3e7
		return s, ok && valid && s.setClock(t.Clock())
	}
}

// parseSerial reads a spreadsheet's count of days that has lost its style.
func parseSerial(cell string) (stamp, bool) {
	days, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || days < 3000 || days > 80_000 { // the years 1908 to 2119
		return stamp{}, false
	}
	return parseISO(serialText(days, false))
}

// hour is a time of day, or else the number of a period of the day.
type hour struct {
	stamp
	number int16
	repeat bool // it is marked, as 2A is, as a pass of the repeated hour
}

// parseHour reads "00:30", "00 - 01", "7", "H07", "Hour 7", "2A" or "02:00*".
func parseHour(cell string) (hour, bool) {
	if n := whole(cell); n >= 0 {
		return hour{number: int16(n)}, n <= 2400
	}
	if s, ok := parseStamp(cell); ok {
		return hour{stamp: s}, s.form == noDate
	}
	var h hour
	if from, to, ok := strings.Cut(strings.ReplaceAll(fold(cell), " ", ""), "-"); ok {
		h.ranged = true
		return h, digits(to) >= 0 && digits(to)%24 == (digits(from)+1)%24 && h.setClock(digits(from), 0, 0)
	}
	if bare := strings.TrimRight(cell, "ABXabx* "); bare != cell && len(cell)-len(bare) <= 2 {
		h, ok := parseHour(bare)
		h.repeat = true
		return h, ok
	}
	lead := runLength(cell, func(r rune) bool { return !isDigit(r) })
	names, n := words(cell[:lead]), digits(strings.TrimSuffix(cell[lead:], "h"))
	h.number = int16(n)
	return h, 0 <= n && n <= 300 && (lead == 0 || len(names) > 0 && (hourWords.has(names[0]) || periodWords.has(names[0])))
}
