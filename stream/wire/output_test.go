package wire

import (
	"encoding/json"
	"math"
	"testing"
	"time"
)

func TestAForecastMessageLeavesOutWhatIsUnknown(t *testing.T) {
	origin := time.Date(2026, 1, 5, 8, 30, 0, 0, time.FixedZone("", 3600))
	body, err := json.Marshal(ForecastMessage{
		Series: "load-a", Origin: origin, InputSeq: 7, WarmingUp: true,
		Forecasts: []Forecast{{Target: origin.Add(30 * time.Minute), Horizon: 1, Value: 0, Lo80: unknown, Hi80: Number(math.Inf(1)), Lo95: unknown, Hi95: unknown}},
		Actual:    0.1, Error: unknown, Score: unknown, Threshold: unknown,
	})
	want := `{"series":"load-a","origin":"2026-01-05T08:30:00+01:00","forecasts":[{"target":"2026-01-05T09:00:00+01:00","horizon":1,"value":0}],` +
		`"warming_up":true,"input_seq":7,"actual":0.1}`
	if err != nil || string(body) != want {
		t.Fatalf("got %s, %v\nwant %s", body, err, want)
	}
	var m ForecastMessage
	if err := json.Unmarshal(body, &m); err != nil {
		t.Fatal(err)
	}
	if f := m.Forecasts[0]; f.Value != 0 || f.Lo80.Known() || f.Hi80.Known() || m.Actual != 0.1 || m.Error.Known() || m.Expected != nil {
		t.Errorf("read back as %+v", m)
	}
}

func TestAnAlertMessageLeavesOutWhatIsUnknown(t *testing.T) {
	body, err := json.Marshal(AlertMessage{State: Firing, Actual: unknown, Forecast: 0, Low: unknown, High: unknown, Score: unknown})
	if err != nil {
		t.Fatal(err)
	}
	var m AlertMessage
	if err := json.Unmarshal(body, &m); err != nil || m.Actual.Known() || m.Forecast != 0 || m.State != Firing {
		t.Errorf("%s read back as %+v, %v", body, m, err)
	}
}
