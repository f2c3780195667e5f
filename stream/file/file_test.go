package file

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func zone(name string) *time.Location {
	z, err := time.LoadLocation(name)
	if err != nil {
		panic(err)
	}
	return z
}

var (
	paris    = zone("Europe/Paris")
	london   = zone("Europe/London")
	newYork  = zone("America/New_York")
	saoPaulo = zone("America/Sao_Paulo")
)

// show spells points as "time=value", a Local one without an offset.
func show(s Series) string {
	var out []string
	for _, p := range s.Points {
		layout := "2006-01-02T15:04Z07:00"
		if s.Dates {
			layout = time.DateOnly
		} else if p.Local {
			layout = "2006-01-02T15:04"
		}
		out = append(out, fmt.Sprintf("%s=%v", p.Time.Format(layout), p.Value))
	}
	return strings.Join(out, " ")
}

func mustRead(tb testing.TB, text string, o Options) Series {
	tb.Helper()
	s, err := Read(strings.NewReader(text), o)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// example is a small file and what should come of it: points, with a part of
// a note, or else a part of an error.
type example struct {
	name, text       string
	options          Options
	want, note, fail string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			s, err := Read(strings.NewReader(e.text), e.options)
			notes := strings.Join(s.Notes, "\n")
			switch {
			case e.fail != "":
				if err == nil || !strings.Contains(err.Error(), e.fail) {
					t.Errorf("got %s, %v; want an error with %q", show(s), err, e.fail)
				}
			case err != nil:
				t.Error(err)
			case show(s) != e.want || !strings.Contains(notes, e.note):
				t.Errorf("got  %s\nwant %s\nand %q in\n%s", show(s), e.want, e.note, notes)
			}
		})
	}
}

const twoDays = "2024-01-13=1.5 2024-01-14=2"

var layoutExamples = []example{
	{name: "no header", text: "2024-01-13,1.5\n2024-01-14,2", want: twoDays},
	{name: "one row", text: "time,value\n2024-01-13,1.5", want: "2024-01-13=1.5"},
	{name: "value wins", text: "Other,TIME, Value \n9,2024-01-13,1.5\n8,2024-01-14,2\n", want: twoDays},
	{name: "mark and line ends", text: "\ufefftime,value\r\n2024-01-13,1.5\r\n\r\n,\r2024-01-14,2\r\n\x1a", want: twoDays},
	{name: "bars", text: "| day | mw |\n|---|---|\n| 2024-01-13 | 1.5 |\n| 2024-01-14 | 2 |\n", want: twoDays},
	{name: "spaces", text: "date        mw\n2024-01-13  1.5\n2024-01-14    2\n", want: twoDays},
	{name: "spaces and a clock", text: "2024-01-13 00:00 1\n2024-01-13 00:30 2\n", want: "2024-01-13T00:00=1 2024-01-13T00:30=2"},
	{name: "titles and footer", text: "\"Demand, 5\" pipe\nIssued,2024-02-01\n\ndate,mw\n,MW\n2024-01-13,1.5\n2024-01-14,2\nTotal,3.5\nSource: us\n", want: twoDays, note: "skipped 2 rows below"},
	{name: "dated title", text: "2024-02-01,17\ndate,mw\n2024-01-13,1.5\n2024-01-14,2\n", want: twoDays, note: "skipped 1 row above"},
	{name: "unclosed quote", text: "\"Demand\ndate,mw\n2024-01-13,1.5\n2024-01-14,2\n", want: twoDays},
	{name: "header on two lines", text: "date,\"a\nMW\",\"b\nMW\"\n2024-01-13,7,1.5\n2024-01-14,7,2\n", options: Options{ValueColumn: "b mw"}, want: twoDays},
	{name: "name in a group row", text: ",North,South\ndate,MW,MW\n2024-01-13,7,1.5\n2024-01-14,7,2\n", options: Options{ValueColumn: "south"}, want: twoDays},
	{name: "joined files", text: "date,mw\n2024-01-13,1.5\n\ufeffdate,mw\n2024-01-14,2\n", want: twoDays},
	{name: "row index", text: ",date,mw\n0,2024-01-13,1.5\n1,2024-01-14,2\n", want: twoDays},
	{name: "identifiers", text: "station_id,date,flow,quality\n77,2024-01-13,1.5,1\n77,2024-01-14,2,1\n", want: twoDays},
	{name: "record's own dates", text: "updated,date,mw\n2024-03-01,2024-01-13,1.5\n2024-03-02,2024-01-14,2\n", want: twoDays},
	{name: "end and start", text: "end,start,mw\n2024-01-13 01:00,2024-01-13 00:00,1\n2024-01-13 02:00,2024-01-13 01:00,2\n", want: "2024-01-13T00:00=1 2024-01-13T01:00=2"},
	{name: "name says UTC", text: "local,datetime_utc,mw\n2024-01-13 01:00,2024-01-13 00:00,1\n2024-01-13 02:00,2024-01-13 01:00,2\n", options: Options{Zone: paris}, want: "2024-01-13T01:00+01:00=1 2024-01-13T02:00+01:00=2"},
	{name: "accents", text: "Date;Pr\xe9vision;R\xe9alis\xe9\n2024-01-13;7;1,5\n2024-01-14;7;2\n", options: Options{ValueColumn: "realise"}, want: twoDays},
	{name: "named encoding", text: "Data;Moc;Obci\xb9\xbfenie\n2024-01-13;7;1,5\n2024-01-14;7;2\n", options: Options{ValueColumn: "Obciążenie", Encoding: "windows-1250"}, want: twoDays},
	{name: "column by number", text: "2024-01-13,7,1.5\n2024-01-14,7,2\n", options: Options{ValueColumn: "3"}, want: twoDays},
	{name: "where", text: "zone,date,mw\nN,2024-01-13,1.5\nS,2024-01-13,7\nN,2024-01-14,2\nS,2024-01-14,8\n", options: Options{Where: []string{"Zone=n"}}, want: twoDays},
	{name: "shuffled, repeated, revised", text: "2024-01-14,9\n2024-01-13,1.5\n2024-01-13,1.5\n2024-01-14,2\n", want: twoDays, note: "warning: skipped 1 row replaced"},
	{name: "holes", text: "t,v\n2024-01-12,n/e\n2024-01-13,1.5\n2024-02-30,5\n2024-01-14,2\n2024-01-15,oops\n", want: twoDays, note: `warning: skipped 1 row with an unreadable time (first at line 4: "2024-02-30 5")`},
	{name: "year and month", text: "Ano;Mês;Vazão\n1931;jan;1476\n1931;fev;2964\n", want: "1931-01-01=1476 1931-02-01=2964"},
	{name: "year and week", text: "year,week,price\n2020,53,1\n2021,1,2\n", want: "2020-12-28=1 2021-01-04=2"},
	{name: "all in parts", text: "Year,Month,Day,Hour,Minute,MW\n2024,1,13,0,0,1\n2024,1,13,0,30,2\n", want: "2024-01-13T00:00=1 2024-01-13T00:30=2"},
	{name: "a year to a row", text: "Flows\nAno,Jan,Fev,Mar,Abr,Mai,Jun,Jul,Ago,Set,Out,Nov,Dez,Média\n1931,1,,,,,,,,,,,12,6\n1932,13,14\nMédia,7,14\n", want: "1931-01-01=1 1931-12-01=12 1932-01-01=13 1932-02-01=14"},
	{name: "clock without a colon", text: "date,time,mw\n20240113,30,1\n20240113,100,2\n20240113,130,3\n", want: "2024-01-13T00:30=1 2024-01-13T01:00=2 2024-01-13T01:30=3"},
	{name: "hour ranges", text: "Date;Hours;SE\n13-01-2024;00\u00a0-\u00a001;1\n13-01-2024;01\u00a0-\u00a002;2\n", want: "2024-01-13T00:00=1 2024-01-13T01:00=2"},
	{name: "midnight stamps and periods", text: "day,period,mw\n2024-01-13T00:00:00,1,5\n2024-01-13T00:00:00,2,6\n", options: Options{Step: "30m"}, want: "2024-01-13T00:00=5 2024-01-13T00:30=6"},
	{name: "two named columns", text: "d,n,mw\n2024-01-13,1,5\n2024-01-13,2,6\n", options: Options{TimeColumn: "d,n", Step: "15m"}, want: "2024-01-13T00:00=5 2024-01-13T00:15=6"},
	{name: "only the hour named", text: "d,peak,n,mw\n2024-01-13,09:00,1,5\n2024-01-13,09:00,2,6\n", options: Options{TimeColumn: "n", Step: "1h"}, want: "2024-01-13T00:00=5 2024-01-13T01:00=6"},
	{name: "unnamed parts", text: "PRICES;\n2024;01;13;1;65.3;\n2024;01;13;2;61;\n*\n", options: Options{TimeColumn: "1,2,3,4", Step: "1h"}, want: "2024-01-13T00:00=65.3 2024-01-13T01:00=61"},
	{name: "unnamed year and month", text: "1931 1 1476\n1931 2 2964\n", want: "1931-01-01=1476 1931-02-01=2964"},
	{name: "a long identifier", text: "station,year,month,flow\n611234567,1931,1,5\n611234567,1931,2,6\n", options: Options{ValueColumn: "flow"}, want: "1931-01-01=5 1931-02-01=6"},
	{name: "milliseconds through 1970", text: "t,v\n-315619200000,1\n-157766400000,2\n2678400000,3\n157766400000,4\n", want: "1960-01-01T00:00Z=1 1965-01-01T00:00Z=2 1970-02-01T00:00Z=3 1975-01-01T00:00Z=4"},
	{name: "comments and a row of widths", text: "# Data, provisional\n#\nagency\tsite_no\tdatetime\t60_00003\t60_cd\n5s\t15s\t20d\t14n\t10s\nX\t0938\t2024-01-13\t1.5\tA\nX\t0938\t2024-01-14\t2\tA\n", want: twoDays},
	{name: "start and end, told ends", text: "start,end,mw\n2024-01-13 00:00,2024-01-13 01:00,1\n2024-01-13 01:00,2024-01-13 02:00,2\n", options: Options{Stamp: "end"}, want: "2024-01-13T00:00=1 2024-01-13T01:00=2"},
	{name: "hours of sunshine are no time", text: "date,hours\n2024-01-13,3\n2024-01-14,5\n", want: "2024-01-13=3 2024-01-14=5"},

	{name: "empty", text: " \n", fail: "empty"},
	{name: "header only", text: "time,value\n", fail: "no row"},
	{name: "JSON", text: `[{"time":1}]`, fail: "JSON"},
	{name: "web page", text: "<!DOCTYPE html><p>Sign in", fail: "HTML"},
	{name: "binary workbook", text: compoundMagic + "rest", fail: "save it as .xlsx or CSV"},
	{name: "two value columns", text: "time,a,b\n2024-01-13,1,2\n", fail: `"a", "b"; choose one with --value-column`},
	{name: "a second column that starts late", text: "time,a,b\n" + strings.Repeat("2024-01-13,1,\n", 2*sampleRows) + "2024-01-14,1,2\n", fail: "--value-column"},
	{name: "vague name", text: "time,load a,load b\n2024-01-13,1,2\n", options: Options{ValueColumn: "load"}, fail: "give more of the name"},
	{name: "unknown name", text: "time,a\n2024-01-13,1\n", options: Options{ValueColumn: "b"}, fail: `there are "time", "a"`},
	{name: "several series", text: "zone,date,mw\nN,2024-01-13,1\nS,2024-01-13,7\nN,2024-01-14,2\nS,2024-01-14,8\n", fail: `--where "zone=N"`},
	{name: "where finds nothing", text: "zone,date,mw\nN,2024-01-13,1\n", options: Options{Where: []string{"zone=W"}}, fail: `holds "N"`},
	{name: "periods of unknown length", text: "day,period,mw\n2024-01-13,1,5\n2024-01-13,2,6\n", fail: "give --step"},
	{name: "some offsets", text: "2024-01-13T00:00Z,1\n2024-01-13T01:00,2\n", fail: "--tz"},
	{name: "wrong option", options: Options{Stamp: "middle"}, fail: "start or end"},
}

func TestLayouts(t *testing.T) { check(t, layoutExamples) }

var numberExamples = []example{
	{name: "decimal commas", text: "d;v\n2024-01-13;1.234,5\n2024-01-14;2.000\n", want: "2024-01-13=1234.5 2024-01-14=2000"},
	{name: "thousands commas", text: "d,v\n2024-01-13,\"35,628\"\n2024-01-14,\"36,082\"\n", want: "2024-01-13=35628 2024-01-14=36082", note: "35,628 taken as 35628"},
	{name: "quoted decimal commas", text: "d,v\n2024-01-13,\"1,191\"\n2024-01-14,\"0,95\"\n", want: "2024-01-13=1.191 2024-01-14=0.95"},
	{name: "semicolons go with commas", text: "d;v\n2024-01-13;1,191\n", want: "2024-01-13=1.191", note: "--decimal"},
	{name: "hundreds show thousands", text: "d;v\n2024-01-13;1.191\n2024-01-14;987\n", want: "2024-01-13=1191 2024-01-14=987"},
	{name: "another column tells", text: "d;value;w\n2024-01-13;1.191;0,5\n", want: "2024-01-13=1191"},
	{name: "spaces and apostrophes", text: "d;v\n2024-01-13;1\u202f234,5\n2024-01-14;12'345\n", want: "2024-01-13=1234.5 2024-01-14=12345"},
	{name: "lakhs", text: "d,v\n2024-01-13,\"1,23,456\"\n", want: "2024-01-13=123456"},
	{name: "signs", text: "d;v\n2024-01-13;R$ 2,5\n2024-01-14;−3\n2024-01-15;(4,5)\n2024-01-16;1,5E+03\n", want: "2024-01-13=2.5 2024-01-14=-3 2024-01-15=-4.5 2024-01-16=1500"},
	{name: "not finite", text: "d,v\n2024-01-13,1.5\n2024-01-14,2\n2024-01-15,inf\n2024-01-16,1e999\n2024-01-17,NaN\n", want: twoDays, note: "2 rows with an unreadable value"},
	{name: "told", text: "d;v\n2024-01-13;35.628\n", options: Options{Decimal: "comma"}, want: "2024-01-13=35628"},
	{name: "ambiguous", text: "d;v\n2024-01-13;35.628\n", fail: "--decimal"},
	{name: "both marks", text: "d;v\n2024-01-13;1.5\n2024-01-14;2,5\n", fail: "--decimal"},
	{name: "split by its own comma", text: "d,v\n2024-01-13,987\n2024-01-14,1,234\n", options: Options{ValueColumn: "v"}, fail: `"1,234" may be one number`},
	{name: "all split by their commas", text: "d,mw\n2024-01-13,1,5\n2024-01-14,2,5\n", options: Options{ValueColumn: "mw"}, fail: `"1,5" may be one number`},
}

func TestNumbers(t *testing.T) { check(t, numberExamples) }
