package e2e

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

// job is a series with the same settings as config keys and as flags.
type job struct {
	kind, zone, holidays string
	horizon              int
	points               []online.Measurement
}

func TestInfluxHoldsTheBacktestOfGeneratedSeries(t *testing.T) {
	paris := must(time.LoadLocation("Europe/Paris"))(t)
	load := synthetic.Load(1, time.Date(2024, 2, 20, 0, 0, 0, 0, paris), 30*time.Minute).Take(2500) // over a clock change and Easter
	checkMainJob(t,
		job{"load", "Europe/Paris", "FR", 3, synthetic.Drop(synthetic.Scale(load, 2200, 1, 1.2), 900, 7)},
		job{"price", "UTC", "", 2, synthetic.Price(2, testStart.AddDate(-8, 0, 0)).Take(400)},
		job{"inflow", "UTC", "", 1, synthetic.Inflow(3, testStart.AddDate(-30, 0, 0)).Take(350)})
}

func TestInfluxHoldsTheBacktestOfRealSeries(t *testing.T) {
	read := func(file string) (points []online.Measurement) {
		for _, p := range shareddata.Read(t, file) {
			points = append(points, online.Measurement{Time: p.Time, Value: p.Value})
		}
		return points
	}
	checkMainJob(t,
		job{"load", "Europe/London", "GB", 1, read("load_gb_2007_2009.csv")},
		job{"price", "UTC", "", 1, read("price_cepea_ethanol_hydrous_weekly.csv")},
		job{"inflow", "UTC", "", 1, read("inflow_furnas.csv")})
}

// checkMainJob publishes with a plain client, and restarts the daemon midway.
func checkMainJob(t *testing.T, jobs ...job) {
	db := testenv.StartInflux(t)
	config := influxTable(db)
	for _, j := range jobs {
		config += fmt.Sprintf("[[series]]\nmatch = %q\nkind = %[1]q\ntimezone = %q\nholidays = %q\nhorizon = %d\n", j.kind, j.zone, j.holidays, j.horizon)
	}
	d := startDaemon(t, config)
	for half := range 2 {
		c := d.connect()
		for _, j := range jobs {
			points := slices.Collect(slices.Chunk(j.points, (len(j.points)+1)/2))[half]
			for _, p := range points[:len(points)-1] {
				ok(t, c.conn.Publish("immucast.in."+j.kind, encode(p)))
			}
			c.publish(j.kind, points[len(points)-1]) // once this is stored, so are the others
		}
		if half == 0 {
			d.stop()
			d.start()
		}
	}
	for _, j := range jobs {
		want := j.backtest(t)
		end := j.points[len(j.points)-1].Time
		query := fmt.Sprintf("FROM forecast WHERE \"series\" = '%s' AND time > '1900-01-01' AND time <= '%s'", j.kind, end.UTC().Format(time.RFC3339))
		testenv.Eventually(t, "InfluxDB has the forecasts of "+j.kind, func() bool {
			count := db.Query("SELECT count(value) " + query)
			return len(count) == 1 && int(count[0].Numbers["count"]) >= len(want)
		})
		rows := db.Query("SELECT * " + query)
		if len(rows) != len(want) {
			t.Fatalf("%s: InfluxDB has %d forecasts, and the backtest %d", j.kind, len(rows), len(want))
		}
		for _, row := range rows {
			fields := want[fmt.Sprint(row.Time.Unix(), "/", row.Text["horizon"])]
			for _, name := range forecastFields {
				if _, known := fields[name]; !sameBits(row.Numbers[name], fields[name]) || name == "value" && !known {
					t.Fatalf("%s at %v, horizon %s: InfluxDB has %v, and the backtest %v", j.kind, row.Time, row.Text["horizon"], row.Numbers, fields)
				}
			}
		}
		testenv.Eventually(t, "InfluxDB has the errors of "+j.kind, func() bool {
			count := db.Query(fmt.Sprintf("SELECT count(error) FROM forecast_error WHERE \"series\" = '%s' AND time > '1900-01-01'", j.kind))
			return len(count) == 1 && int(count[0].Numbers["count"]) == len(j.points)-1
		})
	}
}

var forecastFields = []string{"value", "lo80", "hi80", "lo95", "hi95"}

// backtest returns the command's forecasts up to the last point, by target and horizon.
func (j job) backtest(t *testing.T) map[string]map[string]float64 {
	out := filepath.Join(t.TempDir(), "out.csv")
	succeed(t, "backtest", csvFile(t, j.points), "--kind", j.kind, "--tz", j.zone, "--holidays="+j.holidays, "--horizon", strconv.Itoa(j.horizon), "--out", out)
	file := must(os.Open(out))(t)
	defer func() { _ = file.Close() }()
	forecasts := map[string]map[string]float64{}
	for _, row := range must(csv.NewReader(file).ReadAll())(t)[1:] {
		target := must(time.Parse(time.RFC3339, row[0]))(t)
		if row[2] == "" || target.After(j.points[len(j.points)-1].Time) {
			continue
		}
		fields := map[string]float64{}
		for i, name := range forecastFields {
			if cell := row[2+i]; cell != "" {
				fields[name] = must(strconv.ParseFloat(cell, 64))(t)
			}
		}
		forecasts[fmt.Sprint(target.Unix(), "/", row[1])] = fields
	}
	if len(forecasts) < len(j.points)-1 {
		t.Fatalf("the backtest of %d points has only %d forecasts", len(j.points), len(forecasts))
	}
	return forecasts
}
