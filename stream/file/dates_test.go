package file

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2019-02-25": {"2019-02-25", "2019/2/25", "2019.02.25", "25/02/2019", "2/25/2019", "25.02.2019", "25. 2. 2019", "25-02-19", "25-Feb-19", "25FEB2019",
			"Feb 25, 2019", "Monday, February 25th, 2019", "25 février 2019", "25 de febrero de 2019", "25. Februar 2019", "2019年2月25日",
			"20190225", "20190225.0", "43521", "2019-W09", "2019-02-25 00:00:00", "25/02/2019 - 01/03/2019", "2019-02-25/2019-03-03"},
		"2019-02-01": {"2019-02", "02/2019", "2019M02", "Feb 2019", "Feb-19", "fev/19", "2019 Feb", "201902", "02.2019"},
		"1931-02-01": {"Feb-31", "1931-02"},
		"2019-02-25T13:30": {"2019-02-25 13:30", "2019-02-25T13:30:00", "2019-02-25 13:30:00.000", "2/25/2019 1:30 PM", "2/25/2019 1:30:00 p.m.", "25.02.2019 13.30",
			"25/02/2019 13h30", "25/02/2019 - 13:30", "13:30 25/02/2019", "25FEB2019:13:30:00", "Mon Feb 25 13:30:00 2019", "20190225 1330", "201902251330", "20190225T133000",
			"25.02.2019 13:30 - 25.02.2019 14:00", "2019-02-25 13:30-14:00", "25.02.2019 13:30 - 14:00", "43521.5625"},
		"2019-02-25T13:00":       {"2019-02-25T13", "2019022513", "2/25/2019 1 PM"},
		"2019-02-25T00:30":       {"2/25/2019 12:30 AM"},
		"2019-02-25T13:30Z":      {"2019-02-25T13:30:00Z", "2019-02-25T13:30Z", "2019-02-25 13:30:00 UTC", "2019-02-25 13:30:00+00", "1551101400", "1551101400000", "1551101400000000000", "1551101400.0"},
		"2019-02-25T13:30+01:00": {"2019-02-25T13:30:00+01:00", "2019-02-25 13:30:00 +0100", "2019-02-25 13:30 (CET)", "Mon, 25 Feb 2019 13:30:00 +0100", "Mon Feb 25 2019 13:30:00 GMT+0100 (Central European Time)", "2019-02-25 13:30:00 +0100 CET", "2019-02-25 13:30 UTC+1"},
		"2019-02-25T13:30-05:00": {"2019-02-25T13:30-05:00", "2019-02-25 13:30-05:00", "2019-02-25T13:30:00.000-0500"},
	} {
		for _, text := range spellings {
			s, err := Read(strings.NewReader("date;value\n"+text+";1\n"), Options{})
			if err != nil || show(s) != want+"=1" {
				t.Errorf("%q: got %s, %v; want %s", text, show(s), err, want)
			}
		}
	}
}

func TestNotStamps(t *testing.T) {
	for _, text := range []string{"2019-02-30", "2019-13-01", "32/01/2019", "2019-02-25 25:00", "2019-02-25 12:61", "2019-02-25 24:30", "May", "Jan 19", "1.234.567", "10.0.0.1", "2019-W54", "2019-02-25 13:30 XYZ", "13:30 PM", "-2019-02-25"} {
		if s, ok := parseStamp(text); ok {
			t.Errorf("%q was read as %+v", text, s)
		}
	}
}

var dateExamples = []example{
	{name: "a late row settles it", text: "01/02/2024,1\n13/02/2024,2\n", want: "2024-02-01=1 2024-02-13=2", note: "day first"},
	{name: "month first", text: "01/02/2024,1\n01/13/2024,2\n", want: "2024-01-02=1 2024-01-13=2", note: "month first"},
	{name: "even only as months", text: "01/11/2023,1\n01/12/2023,2\n01/01/2024,3\n", want: "2023-11-01=1 2023-12-01=2 2024-01-01=3", note: "evenly spaced"},
	{name: "dots are day first", text: "01.02.2024,1\n", want: "2024-02-01=1"},
	{name: "the same both ways", text: "01/01/2024,1\n", want: "2024-01-01=1"},
	{name: "short year first", text: "24-01-13,1.5\n24-01-14,2\n", want: twoDays},
	{name: "short year last", text: "13/01/24,1.5\n14/01/24,2\n", want: twoDays},
	{name: "told", text: "01/02/2024,1\n", options: Options{DateOrder: "MDY"}, want: "2024-01-02=1"},
	{name: "days or months", text: "01/02/2024,1\n02/02/2024,2\n03/02/2024,3\n", fail: "--date-order"},
	{name: "uneven both ways", text: "01/02/2024,1\n03/04/2024,2\n05/06/2024,3\n", fail: "--date-order"},
	{name: "one day of hours", text: "01/02/2024 00:00,1\n01/02/2024 01:00,2\n", fail: "--date-order"},
	{name: "both orders", text: "13/02/2024,1\n02/14/2024,2\n", fail: "neither"},

	{name: "ends", text: "2024-01-13 00:30,1\n2024-01-13 01:00,2\n", options: Options{Stamp: "end"}, want: "2024-01-13T00:00=1 2024-01-13T00:30=2"},
	{name: "ends of months", text: "2024-01-31,1\n2024-02-29,2\n", options: Options{Stamp: "end"}, want: "2024-01-01=1 2024-02-01=2"},
	{name: "ends as next month's start", text: "2024-02-01T00:00+01:00,1\n2024-03-01T00:00+01:00,2\n", options: Options{Stamp: "end", Zone: paris}, want: "2024-01-01=1 2024-02-01=2"},
	{name: "ends of weeks", text: "2024-01-12,1\n2024-01-19,2\n", options: Options{Stamp: "end"}, want: "2024-01-08=1 2024-01-15=2"},
	{name: "24:00 shows ends", text: "2024-01-13,23:00,1\n2024-01-13,24:00,2\n2024-01-14,01:00,3\n", want: "2024-01-13T22:00=1 2024-01-13T23:00=2 2024-01-14T00:00=3", note: "24:00"},
	{name: "24:00 written as 00:00", text: "2024-01-13,23:00,1\n2024-01-13,00:00,2\n2024-01-14,01:00,3\n", want: "2024-01-13T22:00=1 2024-01-13T23:00=2 2024-01-14T00:00=3"},
	{name: "numbered hours are not shifted again", text: "date,hour,mw\n2024-01-13,1,5\n2024-01-13,2,6\n", options: Options{Stamp: "end"}, want: "2024-01-13T00:00=5 2024-01-13T01:00=6", note: "not applied"},
	{name: "one end", text: "2024-01-13 00:30,1\n", options: Options{Stamp: "end"}, fail: "--step"},

	{name: "repeated hour", text: autumn, options: Options{Zone: paris}, want: autumnInParis},
	{name: "repeated hour, sorted by clock", text: "2019-10-27 01:30,1\n2019-10-27 02:00,2\n2019-10-27 02:00,4\n2019-10-27 02:30,3\n2019-10-27 02:30,5\n2019-10-27 03:00,6\n", options: Options{Zone: paris}, want: autumnInParis},
	{name: "repeated hour, a row lost", text: "2019-10-27 02:30,3\n2019-10-27 02:00,4\n2019-10-27 02:30,5\n2019-10-27 03:00,6\n", options: Options{Zone: paris}, want: autumnInParis[strings.Index(autumnInParis, "=2 ")+3:]},
	{name: "repeated hour, no zone", text: autumn, want: "2019-10-27T01:30=1 2019-10-27T02:00=2 2019-10-27T02:30=3 2019-10-27T02:00=4 2019-10-27T02:30=5 2019-10-27T03:00=6", note: "--tz"},
	{name: "hour that never was", text: "2019-03-31 01:00,1\n2019-03-31 02:00,9\n2019-03-31 03:00,2\n", options: Options{Zone: paris}, want: "2019-03-31T01:00+01:00=1 2019-03-31T03:00+02:00=2", note: "clocks skipped"},
	{name: "a date has no zone", text: "2018-11-04,1\n", options: Options{Zone: saoPaulo}, want: "2018-11-04=1"},
}

const (
	autumn        = "2019-10-27 01:30,1\n2019-10-27 02:00,2\n2019-10-27 02:30,3\n2019-10-27 02:00,4\n2019-10-27 02:30,5\n2019-10-27 03:00,6\n"
	autumnInParis = "2019-10-27T01:30+02:00=1 2019-10-27T02:00+02:00=2 2019-10-27T02:30+02:00=3 2019-10-27T02:00+01:00=4 2019-10-27T02:30+01:00=5 2019-10-27T03:00+01:00=6"
)

func TestDates(t *testing.T) { check(t, dateExamples) }

// period is one of a generated series, whose value is its place in it.
type period struct {
	start, end time.Time
	number     int  // in its day, counting on from 1
	clock      int  // the same by the clock
	again      bool // it is the second pass of a repeated hour
}

func (p period) date() string { return p.start.Format(time.DateOnly) }

func periodsOf(first time.Time, days int, step time.Duration) []period {
	var all []period
	seen := map[string]bool{}
	for at := first; at.Before(first.AddDate(0, 0, days)); at = at.Add(step) {
		p := period{start: at, end: at.Add(step), number: 1, again: seen[at.Format(time.DateTime)]}
		p.clock = (at.Hour()*60+at.Minute())/int(step.Minutes()) + 1
		if n := len(all); n > 0 && all[n-1].date() == p.date() {
			p.number = all[n-1].number + 1
		}
		all, seen[at.Format(time.DateTime)] = append(all, p), true
	}
	return all
}

func clockEnd(p period) string {
	minutes := p.clock * int(p.end.Sub(p.start).Minutes())
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

// conventions are the ways in which publishers name a period.
var conventions = []struct {
	header, stamp string
	cells         func(p period) string
}{
	{"time", "", func(p period) string { return p.start.Format(time.RFC3339) }},
	{"time", "", func(p period) string { return p.start.Format("02.01.2006 15:04") }},
	{"time", "", func(p period) string { return p.start.Format("Jan 2 2006 3:04 PM") }},
	{"epoch", "", func(p period) string { return fmt.Sprint(p.start.UnixMilli()) }},
	{"time", "end", func(p period) string { return p.end.Format(time.DateTime) }},
	{"time", "end", func(p period) string { return p.end.UTC().Format(time.RFC3339) }},
	{"date;hour ending", "", func(p period) string { return p.date() + ";" + clockEnd(p) }},
	{"date;slot", "", func(p period) string { return p.date() + ";" + p.start.Format("15:04-") + clockEnd(p) }},
	{"date;period", "", func(p period) string { return fmt.Sprintf("%s;%d", p.date(), p.number) }},
	{"date;n", "", func(p period) string { return fmt.Sprintf("%s;%d", p.date(), p.clock) }},
	{"date;period", "", func(p period) string { return fmt.Sprintf("%s;%d", p.date(), p.clock-1) }},
	{"date;period", "", func(p period) string {
		return fmt.Sprintf("%s;%d%s", p.start.Format("20060102"), p.clock, strings.Repeat("A", b2i(p.again)))
	}},
	{"year;month;day;hour;minute", "", func(p period) string { return p.start.Format("2006;1;2;15;4") }},
	{"date;hour;interval", "", func(p period) string {
		perHour := int(time.Hour / p.end.Sub(p.start))
		return fmt.Sprintf("%s;%d;%d", p.date(), p.start.Hour()+1, (p.clock-1)%perHour+1)
	}},
}

var aroundChanges = []time.Time{
	time.Date(2019, 3, 30, 0, 0, 0, 0, paris), time.Date(2019, 10, 26, 0, 0, 0, 0, paris),
	time.Date(2019, 3, 30, 0, 0, 0, 0, london), time.Date(2019, 10, 26, 0, 0, 0, 0, london),
	time.Date(2021, 3, 13, 0, 0, 0, 0, newYork), time.Date(2021, 11, 6, 0, 0, 0, 0, newYork),
	time.Date(2018, 2, 16, 0, 0, 0, 0, saoPaulo), time.Date(2018, 11, 3, 0, 0, 0, 0, saoPaulo),
}

func expectPeriods(tb testing.TB, text string, o Options, want []period) {
	tb.Helper()
	s, err := Read(strings.NewReader(text), o)
	if err != nil || len(s.Points) != len(want) {
		tb.Fatalf("got %d points, %v; want %d\n%s\n%.300s", len(s.Points), err, len(want), strings.Join(s.Notes, "\n"), text)
	}
	for i, p := range s.Points {
		if !p.Time.Equal(want[i].start) || p.Value != float64(i) {
			tb.Fatalf("point %d is %v at %v, want it at %v\n%.300s", i, p.Value, p.Time, want[i].start, text)
		}
	}
}

func TestEveryConventionAcrossClockChanges(t *testing.T) {
	for i, c := range conventions {
		for _, first := range aroundChanges {
			for _, step := range []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute} {
				t.Run(fmt.Sprint(i, first.Format(" 2006-01-02 MST "), step), func(t *testing.T) {
					periods := periodsOf(first, 3, step)
					var rows []string
					for n, p := range periods {
						rows = append(rows, fmt.Sprintf("%s;%d", c.cells(p), n))
					}
					o := Options{Zone: first.Location(), Stamp: c.stamp}
					expectPeriods(t, c.header+";value\n"+strings.Join(rows, "\n"), o, periods)
					if c.header != "date;n" { // only the name says that a column which counts down is the time
						slices.Reverse(rows)
						expectPeriods(t, c.header+";value\n"+strings.Join(rows, "\n"), o, periods)
					}
				})
			}
		}
	}
}

func TestADayToARow(t *testing.T) {
	for _, first := range aroundChanges {
		periods := periodsOf(first, 3, time.Hour)
		text := "Date"
		for hour := range 25 {
			text += fmt.Sprintf(",H%d", hour+1)
		}
		for n, p := range periods {
			if p.number == 1 {
				text += "\n" + p.date()
			}
			text += fmt.Sprint(",", n)
		}
		expectPeriods(t, text, Options{Zone: first.Location()}, periods)
	}
}

// Whatever the spelling, a file gives its own values or is refused.
func TestNeverMisread(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout := rapid.SampledFrom([]string{time.DateOnly, "02/01/2006", "1/2/2006", "02.01.06", "01-02-06", "2 Jan 2006", "20060102"}).Draw(t, "layout")
		first := time.Date(1990, 1, rapid.IntRange(1, 10_000).Draw(t, "first"), 0, 0, 0, 0, time.UTC)
		days := rapid.SampledFrom([]int{1, 7}).Draw(t, "days")
		separator := rapid.SampledFrom([]string{",", ";", "\t"}).Draw(t, "separator")
		decimal := rapid.SampledFrom([]string{".", ","}).Draw(t, "decimal")
		text, want := "day"+separator+"price\n", []string{}
		for i, cents := range rapid.SliceOfN(rapid.IntRange(-1e7, 1e7), 2, 40).Draw(t, "cents") {
			day, v := first.AddDate(0, 0, i*days), float64(cents)/100
			text += fmt.Sprintf("%s%s%q\n", day.Format(layout), separator, strings.Replace(fmt.Sprintf("%.2f", v), ".", decimal, 1))
			want = append(want, fmt.Sprintf("%s=%v", day.Format(time.DateOnly), v))
		}
		s, err := Read(strings.NewReader(text), Options{})
		if err != nil && !strings.Contains(err.Error(), "--date-order") || err == nil && show(s) != strings.Join(want, " ") {
			t.Fatalf("got %s, %v from\n%s", show(s), err, text)
		}
	})
}
