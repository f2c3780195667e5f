package wire

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

var receivedAt = time.Date(2026, 1, 5, 9, 0, 0, 0, time.UTC)

func spellPoint(p Point) string {
	layout := time.RFC3339Nano
	if p.Local {
		layout = localLayout
	}
	text := fmt.Sprintf("%s=%v", p.Time.Format(layout), p.Value)
	if p.Start {
		text += "(start)"
	}
	return text
}

// spellInput lists what was taken, and then the reasons for what was not.
func spellInput(points []Point, samples []Sample, refusals []Refusal) string {
	var parts []string
	for _, p := range points {
		parts = append(parts, spellPoint(p))
	}
	for _, s := range samples {
		parts = append(parts, s.Series+"@"+spellPoint(s.Point))
	}
	for _, r := range refusals {
		parts = append(parts, r.Reason)
	}
	return strings.Join(parts, " ")
}

const (
	goodJSON  = `{"time":"2026-01-05T08:30:00+01:00","value":5}`
	goodPoint = "2026-01-05T07:30:00Z=5"
)

var inputExamples = [][2]string{
	{goodJSON, goodPoint},
	{"\ufeff {\n \"value\" : 5.0 ,\n \"time\" : \"2026-01-05T07:30:00Z\" }\r\n", goodPoint},
	{`{"unit":"M,W}","time":"2026-01-05T08:30:00\u002b01:00","tags":{"a":[1]},"Value":"5"}`, goodPoint},
	{`{"time":"2026-01-05 08:30+0100","value":5}`, goodPoint},
	{`{"time":"2026-01-05t07:30:00z","value":5}`, goodPoint},
	{`{"time":1767598200,"value":5}`, goodPoint},
	{`{"time":"1767598200000","value":5}`, goodPoint},
	{`{"time":1767598200000000,"value":5}`, goodPoint},
	{`{"time":1767598200000000001,"value":5}`, "2026-01-05T07:30:00.000000001Z=5"},
	{`{"time":1767598200.25,"value":5}`, "2026-01-05T07:30:00.25Z=5"},
	{`{"time":-1230768000,"value":5}`, "1931-01-01T00:00:00Z=5"},
	{`{"time":"2026-01-05 08:30","value":5}`, "2026-01-05T08:30:00=5"},
	{`{"time":"2026-01-05","value":-0.5,"stamp":"start"}`, "2026-01-05T00:00:00=-0.5(start)"},
	{`{"time":"2026-01","value":0}`, "2026-01-01T00:00:00=0"},
	{`[]`, ""},
	{`[` + goodJSON + `,{"time":1,"value":NaN},7,{"time":"x]","value":1},{oops},` + goodJSON + `]`, goodPoint + " " + goodPoint + " non_finite malformed bad_time malformed"},
	{`[` + goodJSON + `,`, "malformed"},
	{`[` + goodJSON + `] x`, "malformed"},
	{goodJSON + "\n" + goodJSON, "malformed"},
	{`{"time":1}`, "no_value"},
	{`{"time":1,"value":null}`, "no_value"},
	{`{"time":1,"value":1e999}`, "non_finite"},
	{`{"time":1,"value":"-Infinity"}`, "non_finite"},
	{`{"time":1,"value":true}`, "malformed"},
	{`{"time":1,"value":1,"stamp":"end"}`, "malformed"},
	{`{"value":1}`, "bad_time"},
	{`{"time":"0001-01-01T00:00:00Z","value":1}`, "bad_time"},
	{`{"time":"2026-02-30","value":1}`, "bad_time"},
	{`{"time":1e300,"value":1}`, "bad_time"},
	{``, "malformed"},
	{`61250`, "malformed"},
	{"load,host=a value=5 1767598200000000000\n", goodPoint},
	{"load mw=5i,ok=true,note=\"a\nb\" 1767598200\r\n# comment\nload value=5u,other=1 1767598200000", goodPoint + " " + goodPoint},
	{"inflow value=5 2678400000000000", "1970-02-01T00:00:00Z=5"},
	{"load value=5", "2026-01-05T09:00:00Z=5"},
	{"load note=\"open 1\nload value=5 1767598200", goodPoint + " malformed"},
	{"load a=1,b=2 1", "no_value"},
	{"load ok=true 1", "no_value"},
	{"load value=NaN 1", "malformed"},
	{"load value=1e999 1", "non_finite"},
	{"load value=1 99999999999", "bad_time"},
	{"load" + strings.Repeat(",a=b", maxTags+1) + " value=1", "malformed"},
}

func TestDecode(t *testing.T) {
	for _, e := range inputExamples {
		points, refusals := Decode(nil, []byte(e[0]), receivedAt)
		if got := spellInput(points, nil, refusals); got != e[1] {
			t.Errorf("%q\ngot  %s (%+v)\nwant %s", e[0], got, refusals, e[1])
		}
	}
}

func TestRefusalNamesItsPart(t *testing.T) {
	for body, want := range map[string][2]string{
		`[` + goodJSON + `, {"time":1}]`: {`{"time":1}`, "point 2: "},
		"a value=1 1\n\nb value= 1":      {"b value= 1", "line 3: "},
	} {
		_, refusals := Decode(nil, []byte(body), receivedAt)
		if len(refusals) != 1 || string(refusals[0].Text) != want[0] || !strings.HasPrefix(refusals[0].Detail, want[1]) {
			t.Errorf("%q: got %+v, want %q", body, refusals, want)
		}
	}
}

func TestMessageLimits(t *testing.T) {
	for _, body := range []string{
		goodJSON + strings.Repeat(" ", MaxMessageBytes),
		"[" + strings.Repeat(`{"time":1,"value":1},`, 10) + strings.Repeat("0,", MaxPoints) + "0]",
		strings.Repeat("a value=1 1\n", MaxPoints+1),
	} {
		points, refusals := Decode(nil, []byte(body), receivedAt)
		if got := spellInput(points, nil, refusals); got != ReasonTooLarge {
			t.Errorf("%.30q: got %.100s", body, got)
		}
	}
	if points, _ := Decode(nil, []byte(strings.Repeat("a value=1 1\n", MaxPoints)), receivedAt); len(points) != MaxPoints {
		t.Errorf("got %d points at the limit", len(points))
	}
}

func TestPointsRoundTrip(t *testing.T) {
	point := rapid.Custom(func(t *rapid.T) Point {
		p := Point{
			Time:  time.Unix(rapid.Int64Range(-5e9, 9e9).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanos")).UTC(),
			Value: rapid.Float64().Draw(t, "value"), Local: rapid.Bool().Draw(t, "local"), Start: rapid.Bool().Draw(t, "start"),
		}
		if !p.Local {
			p.Time = p.Time.In(time.FixedZone("", rapid.SampledFrom([]int{0, 3600, -11188}).Draw(t, "offset")))
		}
		return p
	})
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOf(point).Draw(t, "points")
		body := AppendPoints(nil, want)
		got, refusals := Decode(nil, body, receivedAt)
		same := func(a, b Point) bool {
			return a.Time.Equal(b.Time) && math.Float64bits(a.Value) == math.Float64bits(b.Value) && a.Local == b.Local && a.Start == b.Start
		}
		if !json.Valid(body) || len(body) > 100*len(want)+2 || len(refusals) > 0 || !slices.EqualFunc(got, want, same) {
			t.Fatalf("%s gave %v, %v", body, got, refusals)
		}
	})
}

func TestSources(t *testing.T) {
	sources := Sources{
		{Subject: "telegraf", Measurement: "grid", Tags: map[string]string{"kind": "demand"}, Field: "mw", Series: "load-{zone}"},
		{Subject: "telegraf", Measurement: "grid", Field: "eur", Series: "price-{zone}"},
		{Subject: "meters.*", Series: "load-{subject}", Precision: "ms"},
		{Subject: "rivers.>"},
		{Measurement: "gauge", Series: "inflow-{site}-{field}"},
	}
	const second = "@1970-01-01T00:00:01Z="
	for _, e := range []struct{ subject, body, want string }{
		{"telegraf", `grid,zone=Île\ de\ Ré,kind=demand,host=a mw=1,eur=2,hz=50 1`, "load-_le_de_R_" + second + "1 price-_le_de_R_" + second + "2"},
		{"telegraf", "grid,zone=n,kind=supply mw=1 1\ncpu usage=3 1", ""},
		{"telegraf", "grid,kind=demand mw=1 1", "bad_series"},
		{"meters.north", "m kw=1 1000", "load-north" + second + "1"},
		{"meters.north", `[{"time":1,"value":2},{"time":1}]`, "load-north" + second + "2 no_value"},
		{"meters.north.extra", "m kw=1 1000", ""},
		{"rivers.br.inflow-a", `{"time":1,"value":2}`, "inflow-a" + second + "2"},
		{"rivers.br", "inflow,site=a value=1 1", "inflow-a" + second + "1"},
		{"", "gauge,site=a up=1,down=2 1", "inflow-a-up" + second + "1 inflow-a-down" + second + "2"},
		{"", "load,zone=n,host=a,area=fr value=1,mvar=2i,ok=true 1", "load-fr-n" + second + "1 load-fr-n-mvar" + second + "2"},
		{"", "power,series=load-x,zone=n value=1 1", "load-x" + second + "1"},
		{"", `system uptime_format="1 day, 2:03" 1`, ""},
		{"", strings.Repeat("x", maxSeriesName+1) + " value=1 1", "bad_series"},
	} {
		samples, refusals := sources.DecodeLines([]byte(e.body), time.Second, receivedAt)
		if e.subject != "" {
			samples, refusals = sources.Decode(e.subject, []byte(e.body), receivedAt)
		}
		if got := spellInput(nil, samples, refusals); got != e.want {
			t.Errorf("%s %q\ngot  %s\nwant %s", e.subject, e.body, got, e.want)
		}
	}
	for _, s := range sources {
		if err := s.Validate(); err != nil {
			t.Error(err)
		}
	}
	for _, s := range []Source{{Subject: "a..b"}, {Subject: "a.>.b"}, {Series: "load {zone}"}, {Series: "load-{zone"}, {Series: "{}"}, {Subject: "a", Precision: "h"}, {Precision: "s"}} {
		if s.Validate() == nil {
			t.Errorf("%+v passed", s)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, e := range inputExamples {
		f.Add([]byte(e[0]))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		points, _ := Decode(nil, body, receivedAt)
		samples, _ := Sources{}.DecodeLines(body, 0, receivedAt)
		for _, s := range samples {
			if points = append(points, s.Point); CheckSeries(s.Series) != nil {
				t.Fatalf("series %q", s.Series)
			}
		}
		for _, p := range points {
			if math.IsNaN(p.Value) || math.IsInf(p.Value, 0) || !inYears(p.Time) {
				t.Fatalf("point %+v", p)
			}
		}
		// On valid JSON the fast path must agree with encoding/json.
		var slow members
		if fast, ok := scanPlain(body); ok && json.Unmarshal(body, &slow) == nil && fmt.Sprint(fast) != fmt.Sprint(slow) {
			t.Fatalf("fast path %s, encoding/json %s", fast, slow)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, e := range [][2]string{
		{"plain", goodJSON},
		{"further members", `{"time":"2026-01-05T08:30:00+01:00","value":5,"unit":"MW"}`},
		{"line protocol", "load,host=a value=5 1767598200000000000\n"},
	} {
		b.Run(e[0], func(b *testing.B) {
			b.ReportAllocs()
			body, points := []byte(e[1]), make([]Point, 1)
			for b.Loop() {
				points, _ = Decode(points[:0], body, receivedAt)
			}
		})
	}
}
