package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

const readingsConfig = `
[[series]]
match = "sample"
kind = "load"
reading = "sample"
[[series]]
match = "counter"
kind = "load"
reading = "counter"
`

// meterReadings returns uneven readings of synthetic load, with a silence, and for a counter a false zero and a reset.
func meterReadings(reading string, periods int, spacing time.Duration) (readings []online.Measurement) {
	random, load := rand.New(rand.NewPCG(3, 4)), loadPoints(1, periods)
	length, register := time.Duration(periods)*30*time.Minute, 9000.0
	for since := time.Duration(0); since < length; {
		m := online.Measurement{Time: testStart.Add(since), Value: load[since/(30*time.Minute)].Value * (1 + random.NormFloat64()/100)}
		wait := (spacing/2 + time.Duration(random.Int64N(int64(spacing)))).Round(time.Second)
		if len(readings) == 300 {
			wait = 5 * time.Hour
		}
		if reading == "counter" {
			if m.Value, register = register, register+m.Value*wait.Hours(); len(readings) == 100 {
				m.Value = 0
			} else if len(readings) == 200 {
				register = 1
			}
		}
		readings, since = append(readings, m), since+wait
	}
	return readings
}

func backtested(t *testing.T, reading string, readings []online.Measurement) (values []float64) {
	must(online.Backtest(online.Config{Kind: "load", Reading: reading}, readings, online.BacktestOptions{OnResult: func(r online.Result) {
		values = append(values, r.Forecasts[0].Value)
	}}))(t)
	return values
}

func TestSamplesAndCountersGiveTheBacktestsForecastsThroughKills(t *testing.T) {
	const kills = 6
	d := startDaemon(t, readingsConfig)
	c, feeds := d.connect(), map[string][]online.Measurement{}
	for _, reading := range []string{"sample", "counter"} {
		feeds[reading] = meterReadings(reading, 300, 2*time.Minute)
	}
	for i := range kills {
		for name, all := range feeds {
			for part := range slices.Chunk(all[i*len(all)/kills:(i+1)*len(all)/kills], 11) {
				c.publish(name, part...)
			}
		}
		if i%2 == 0 {
			awaitCheckpoints(c)
		}
		d.kill()
		d.start()
	}
	for name, all := range feeds {
		want := backtested(t, name, all)
		sameForecasts(t, c.forecasts(name, len(want)), want)
	}
}

func TestALivePeriodClosesAfterItsGraceAndALaterSampleRevisesIt(t *testing.T) {
	// The grace is such that the last period to have ended is due in a few seconds.
	end := time.Now().Truncate(5 * time.Minute)
	grace := time.Since(end).Round(time.Second) + 20*time.Second
	d := startDaemon(t, fmt.Sprintf("[[series]]\nmatch = '*'\nkind = 'load'\nstep = '5m'\nreading = 'sample'\ngrace = '%v'\nalerts.silence_grace = '1s'\n", grace))
	c, start := d.connect(), end.Add(-5*time.Minute)
	c.publish("old", online.Measurement{Time: start, Value: 10})
	c.publish("live", online.Measurement{Time: start, Value: 10}, online.Measurement{Time: end.Add(-time.Second), Value: 10})
	if time.Since(end) > grace-time.Second {
		t.Skip("the machine is too busy for the sample to count as live")
	}
	if m := c.forecasts("live", 1)[0]; !m.Origin.Equal(start) || m.Actual != 10 || time.Now().Before(end.Add(grace)) {
		t.Errorf("%v after the period's end came %+v", time.Since(end), m)
	}
	d.kill()
	d.start()
	c.publish("live", online.Measurement{Time: end.Add(-61 * time.Second), Value: 20})
	if all := c.forecasts("live", 2); !all[1].Revised || all[1].Actual != 12 || c.count("immucast.forecast.old") > 0 {
		t.Errorf("got %+v, and %d forecasts of the back-dated feed", all, c.count("immucast.forecast.old"))
	}
}

// publishUntilCompacted sends readings, and waits until the input stream has fewer than so many messages.
func (c *client) publishUntilCompacted(series string, readings []online.Measurement, messages uint64) {
	for part := range slices.Chunk(readings, 100) {
		c.publish(series, part...)
	}
	testenv.Eventually(c.tb, "the readings are gone", func() bool {
		state, err := c.stream("IMMUCAST_IN", "")
		return err == nil && state.Msgs < messages
	})
}

func TestReadingsAreReplacedByTheirPeriodsAndARelearnAgrees(t *testing.T) {
	d := newDaemon(t, readingsConfig)
	d.natsKeys = "partitions = 1"
	d.start()
	c, all := d.connect(), meterReadings("sample", 100, 10*time.Second)
	early, late := all[:12_000], all[12_000:]
	c.publishUntilCompacted("sample", early, 30)
	d.control("relearn", "sample")
	c.publish("sample", late...)
	want := backtested(t, "sample", all)
	sameForecasts(t, last(c.forecasts("sample", len(want)+1), 20), last(want, 20))
}

func TestStationsThatWouldShareANameAreNotMerged(t *testing.T) {
	d := startDaemon(t, "")
	c := d.connect()
	write := func(period int) {
		stamp := testStart.Add(time.Duration(period) * 30 * time.Minute).Unix()
		lines := fmt.Sprintf("load,zone=Север value=100 %d\nload,zone=Центр value=900 %[1]d\nload,zone=T1_2 value=1 %[1]d\nload,zone=T1.2 value=2 %[1]d", stamp)
		if status, reply := d.request(http.MethodPost, "/api/v2/write", lines); status != http.StatusNoContent {
			t.Fatalf("%d %s", status, reply)
		}
	}
	write(0)
	d.control("relearn", "load-_____")
	d.kill()
	d.start()
	write(1)
	for series, other := range map[string]string{"load-_____": "load-Центр", "load-T1_2": "load-T1.2"} {
		if m := c.rejections(series, 2)[1]; m.Reason != "other_station" || !strings.Contains(m.Detail, other) {
			t.Errorf("got %+v", m)
		}
	}
	if m := c.forecasts("load-_____", 3)[2]; m.Actual != 100 || m.Forecasts[0].Value != 100 {
		t.Errorf("got %+v", m)
	}
	if _, reply := d.get("/api/v1/series/load-_____"); !strings.Contains(reply, `"station":"load-Север"`) {
		t.Errorf("the API lacks the station's name: %.200s", reply)
	}
}

func TestHistoryIsResampledWhenTheStepChanges(t *testing.T) {
	const block = "[[series]]\nmatch = '*'\nkind = 'load'\nstep = '%s'\n"
	d := startDaemon(t, fmt.Sprintf(block, "1h"))
	c, points := d.connect(), loadPoints(1, 48*20+10)
	var feed []online.Measurement
	for i, m := range points { // hourly, and then half-hourly, which is refused at first
		if i%2 == 0 || i >= 48*20 {
			feed = append(feed, m)
		}
	}
	c.publish("load", feed...)
	c.rejections("load", 1)
	d.reload(fmt.Sprintf(block, "30m"))
	testenv.Eventually(t, "the series has the half-hours of all 20 days", func() bool { return d.series("load").Points > len(points)-10 })
}
