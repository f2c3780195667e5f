package file

import (
	"math"
	"strconv"
	"strings"
)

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
func isHour(cell string) bool {
	_, ok := parseHour(cell)
	return ok
}

// clockForms are the ways to write a time of day as a number. Only a whole
// column can tell them apart, and from the numbers of periods.
var clockForms = []func(cell string) (seconds float64){
	func(cell string) float64 { // 13.30
		h, m, _ := strings.Cut(cell, ".")
		if len(m) != 2 || digits(h) < 0 || digits(m) < 0 || digits(m) > 59 {
			return -1
		}
		return float64(3600*digits(h) + 60*digits(m))
	},
	func(cell string) float64 { return secondsInDay * looseNumber(cell) }, // a spreadsheet's 0.5625
	func(cell string) float64 { return 3600 * looseNumber(cell) },         // 13.5
}

// clockParser reads cells of a form that fall on a multiple of five minutes.
func clockParser(form func(string) float64) func(string) (hour, bool) {
	return func(cell string) (h hour, ok bool) {
		seconds := form(cell)
		minutes := 5 * math.Round(seconds/300)
		ok = seconds >= 0 && math.Abs(seconds-60*minutes) < 10 && minutes <= 24*60 && h.setClock(int(minutes)/60, int(minutes)%60, 0)
		return h, ok
	}
}

// parseMilitary reads 130 as 01:30.
func parseMilitary(cell string) (hour, bool) {
	h, ok := parseHour(cell)
	if ok && !h.hasClock {
		ok = h.setClock(int(h.number)/100, int(h.number)%100, 0)
	}
	return h, ok
}

// looseNumber reads a number with either decimal mark, or returns -1.
func looseNumber(cell string) float64 {
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || math.IsNaN(v) {
		return -1
	}
	return v
}
