package file

import "testing"

var publisherExamples = []example{
	{name: "a column of zones", text: "time,Time Zone,load\n2019-11-03 01:00,EDT,1\n2019-11-03 01:00,EST,2\n", want: "2019-11-03T01:00-04:00=1 2019-11-03T01:00-05:00=2"},
	{name: "a column of regions", text: "time,zone,load\n2019-07-01 01:00,WEST,1\n", want: "2019-07-01T01:00=1"},
	{name: "UTC among the units", text: "time,load\nUTC,MW\n2019-07-01 01:00,1\n", options: Options{Zone: paris}, want: "2019-07-01T03:00+02:00=1"},
	{name: "UTC inside a name", text: "Minutes5UTC,v\n2019-07-01 01:00,1\n", options: Options{Zone: paris}, want: "2019-07-01T03:00+02:00=1"},
	{name: "a name against --tz", text: "Time (UTC+1),v\n2019-07-01 01:00,1\n", options: Options{Zone: paris}, want: "2019-07-01T01:00+02:00=1", note: "headed UTC+1"},
	{name: "a column of AM and PM", text: "1/13/2019 12:00 AM 1\n1/13/2019 12:00 PM 2\n1/13/2019 1:00 PM 3\n", want: "2019-01-13T00:00=1 2019-01-13T12:00=2 2019-01-13T13:00=3"},
	{name: "ranges with one AM or PM", text: "date,hour,v\n2019-01-13,12:00 - 1:00 AM,1\n2019-01-13,11:00 - 12:00 PM,2\n2019-01-13,1:00-2:00 PM,3\n2019-01-13,11:00 - 12:00 AM,4\n",
		want: "2019-01-13T00:00=1 2019-01-13T11:00=2 2019-01-13T13:00=3 2019-01-13T23:00=4"},
	{name: "2A and 2B", text: "Datum;von;MW\n29.10.2023;01:45;1\n29.10.2023;2A:00;2\n29.10.2023;2B:00;3\n", options: Options{Zone: paris}, want: "2023-10-29T01:45+02:00=1 2023-10-29T02:00+02:00=2 2023-10-29T02:00+01:00=3"},
	{name: "dotted clocks", text: "date;time;v\n2019-01-14;13.00;7\n2019-01-14;13.30;8\n", want: "2019-01-14T13:00=7 2019-01-14T13:30=8"},
	{name: "decimal hours", text: "date;hour;v\n2019-01-14;13.00;7\n2019-01-14;13.50;8\n", want: "2019-01-14T13:00=7 2019-01-14T13:30=8"},
	{name: "fractions of a day", text: "date,time,v\n43831,0,7\n43831,0.020833333,8\n", want: "2020-01-01T00:00=7 2020-01-01T00:30=8"},
	{name: "last minutes", text: "2019-01-14 00:59,7\n2019-01-14 01:59,8\n", want: "2019-01-14T00:59=7 2019-01-14T01:59=8", note: "--stamp end"},

	{name: "weeks that look like months", text: "week,v\n2019-11,1\n2019-12,2\n2019-13,3\n", want: "2019-03-11=1 2019-03-18=2 2019-03-25=3"},
	{name: "packed weeks", text: "yearweek,v\n201901,1\n201902,2\n", want: "2018-12-31=1 2019-01-07=2"},
	{name: "spelled weeks", text: "KW 01/2019;1\nWeek 2 2019;2\nW03-2019;3\n2019U04;4\n", want: "2018-12-31=1 2019-01-07=2 2019-01-14=3 2019-01-21=4"},
	{name: "quarters are not months", text: "Year,Quarter,v\n2019,1,7\n2019,2,8\n", fail: "found no column of dates"},
	{name: "October without its zero", text: "month,v\n2019.09,1\n2019.1,2\n2019.11,3\n", want: "2019-09-01=1 2019-10-01=2 2019-11-01=3"},
	{name: "mar is also Tuesday", text: "lun 14/01/2019;1\nmar 15/01/2019;2\nMar 16 2019;3\n", want: "2019-01-14=1 2019-01-15=2 2019-03-16=3"},
	{name: "swapped by a spreadsheet", text: "2020-11-01,1\n2020-12-01,2\n13/01/2020,3\n", want: "2020-01-11=1 2020-01-12=2 2020-01-13=3", note: "swapped back"},
	{name: "mixed but not swapped", text: "2020-01-11,1\n2020-01-12,2\n13/01/2020,3\n", want: "2020-01-11=1 2020-01-12=2 2020-01-13=3"},
	{name: "Nordic months", text: "2019 augusti;1\n1. des 2019;2\n1. marts 2020;3\n", want: "2019-08-01=1 2019-12-01=2 2020-03-01=3"},

	{name: "monthly totals", text: "2019-01-30,1\n2019-01-31,2\nJanuary 2019,3\n2019-02-01,4\n2019-02-02,5\nFebruary 2019,9\n", want: "2019-01-30=1 2019-01-31=2 2019-02-01=4 2019-02-02=5", note: "2 rows of a whole day or month"},
	{name: "a daily total, and a bare midnight", text: "2019-01-30 00:00,1\n2019-01-30 01:00,2\n2019-01-30,3\n2019-01-31,4\n", want: "2019-01-30T00:00=1 2019-01-30T01:00=2 2019-01-31T00:00=4"},
	{name: "merged dates", text: "date,time,v\n2019-01-14,22:00,1\n,23:00,2\n2019-01-15,00:00,3\n,01:00,4\n", want: "2019-01-14T22:00=1 2019-01-14T23:00=2 2019-01-15T00:00=3 2019-01-15T01:00=4"},
	{name: "merged years", text: "Year,Month,v\n2019,Nov,1\n,Dec,2\n2020,Jan,3\n,Feb,4\n", want: "2019-11-01=1 2019-12-01=2 2020-01-01=3 2020-02-01=4"},
	{name: "one lost date is not filled", text: "date,time,v\n2019-01-14,23:00,1\n,00:00,2\n2019-01-15,01:00,3\n", want: "2019-01-14T23:00=1 2019-01-15T01:00=3", note: "unreadable time"},

	{name: "a second table", text: "date,MW\n2019-01-01,1\n2019-01-02,2\n2019-01-03,3\ndate,EUR\n2019-01-04,50\n", fail: `line 5 starts another table, with "EUR"`},
	{name: "joined years", text: "date,MW 2018\n2018-12-29,1\n2018-12-30,2\n2018-12-31,3\nDate,MW 2019\n2019-01-01,4\n", want: "2018-12-29=1 2018-12-30=2 2018-12-31=3 2019-01-01=4"},
	{name: "R's row numbers", text: "time\tload\ttemp\n1\t2019-01-01\t1000\t5\n", options: Options{ValueColumn: "temp"}, want: "2019-01-01=5"},
	{name: "one name over date and clock", text: "time load temp\n2019-01-01 01:00 1000 5\n", options: Options{ValueColumn: "temp"}, want: "2019-01-01T01:00=5"},
	{name: "an empty cell between spaces", text: "date a b\n2019-01-01 1 10\n2019-01-02   20\n2019-01-03 3 30\n", options: Options{ValueColumn: "a"}, want: "2019-01-01=1 2019-01-03=3", note: "cell missing"},
	{name: "InfluxDB's annotated CSV", text: "#group,false,false,true,false,false\n,result,table,_start,_time,_value\n,,0,2019-01-01T00:00:00Z,2019-01-01T00:30:00Z,1\n,,0,2019-01-01T00:00:00Z,2019-01-01T01:00:00Z,2\n", want: "2019-01-01T00:30Z=1 2019-01-01T01:00Z=2"},
	{name: "qualified figures", text: "2019-01,1.5 p\n2019-02,1.6 (e)\n2019-03,2*\n", want: "2019-01-01=1.5 2019-02-01=1.6 2019-03-01=2"},
	{name: "cells as formulas", text: "=\"2019-01-01\",=\"1.5\"\n", want: "2019-01-01=1.5"},
}

func TestPublishers(t *testing.T) { check(t, publisherExamples) }
