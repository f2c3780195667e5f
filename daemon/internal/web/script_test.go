package web

import (
	"fmt"
	"testing"

	"github.com/immucast/immucast/internal/synthetic"
)

func TestTheScriptsCalendarNumbersAndScales(t *testing.T) {
	page := openTab(t, "about:blank")
	sources := join("format.js", "calendar.js", "frame.js", "chart.js") + `
		const ticks = (timezone, step, from, to, n) =>
			[...new Calendar({ step, timezone }).ticks(instant(from), instant(to), n)].map(([t, label]) => new Date(t * 1000).toISOString().slice(5, 16) + " " + label).join("; ");
		const times = (step, ...days) => frameOf({ history: days.map((time) => ({ time, actual: 1 })) }, new Calendar({ step })).column((r) => r.actual ?? "gap");`
	for expression, want := range map[string]string{
		// Ticks keep to the local clock when it skips 02:00, and when it skips midnight.
		`ticks("Europe/Paris", "30m", "2025-03-29T23:00Z", "2025-03-30T02:00Z", 3)`:       "03-29T23:00 Sun 30 Mar; 03-30T00:00 01:00; 03-30T01:00 03:00; 03-30T02:00 04:00",
		`ticks("America/Sao_Paulo", "1d", "2017-10-14T03:00Z", "2017-10-16T02:00Z", 2)`:   "10-14T03:00 Sat 14 Oct; 10-15T02:00 Sun 15 Oct; 10-16T02:00 Mon 16 Oct",
		`ticks("Asia/Kathmandu", "15m", "2025-01-01T00:00Z", "2025-01-01T12:00Z", 2)`:     "01-01T00:15 06:00; 01-01T06:15 12:00",
		`ticks("UTC", "1mo", "1931-01-01T00:00Z", "1950-06-01T00:00Z", 2)`:                "01-01T00:00 1940; 01-01T00:00 1950",
		`["5m", "1h", "60m", "1mo", "1bd"].map((step) => new Calendar({ step }).cadence)`: "every 5 min,hourly,hourly,monthly,trading days",
		`new Calendar({ step: "1w", timezone: "Nowhere/Known" }).zone`:                    "UTC",
		`times("1bd", "2025-01-03", "2025-01-06", "2025-01-20")`:                          "1,1,gap,1",
		`times("1mo", "2025-01-01", "2025-02-01", "2025-04-01")`:                          "1,1,gap,1",
		`[61250.4, 2.55349, -0.01234, 0, null, 1e20].map((v) => number(v)).join(" ")`:     "61,250 2.553 −0.01234 0 – 1.000e+20",
		`number(-0.2, 61250)`:                     "0",
		`axisLabels([2e6, 2.5e6, 3e6]).join(" ")`: "2.0M 2.5M 3.0M",
		`valueRange([{ actual: 100 }, { actual: 200 }, { actual: -9999, flag: "outlier" }])`:           "92,208",
		`errorRange([{ error: 1, threshold: 50 }, {}, { error: 1, threshold: 5000 }]).map(Math.round)`: "-56,56",
		`valueRange([{ actual: 100, forecast: 100.00000000000003 }]).map(Math.round)`:                  "99,101",
		`errorRange([{ error: -1e6, threshold: 50 }]).map(Math.round)`:                                 "-112,112",
	} {
		if got := page.eval(fmt.Sprintf("(() => {%s\nreturn %s})()", sources, expression)); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", expression, got, want)
		}
	}
}

func TestConstantSeriesOfAnySizeAreDrawn(t *testing.T) {
	f, points := newFleet(), load(t)[:8]
	page := openTab(t, serve(t, f, Options{}))
	for i, value := range []float64{0, 50_000, -3, 1e-12, 1e14} {
		name := fmt.Sprint("load-", i)
		f.feed(t, name, parisLoad, synthetic.Fill(points, 0, len(points), value))
		page.goTo("#/series/" + name)
		page.shows("h1", name)
		page.draws(0, "actual")
		page.await(`/NaN|Infinity|∞/.test(document.body.innerText)`, "false")
	}
}
