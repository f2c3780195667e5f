package influx_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/stream/influx"
)

func readAll(t *testing.T, db *testenv.Influx, q influx.Query) (all []influx.Reading, pages int, err error) {
	err = clientOf(db).History(t.Context(), q, func(page []influx.Reading) error {
		all, pages = append(all, page...), pages+1
		return nil
	})
	return all, pages, err
}

func TestHistoryIsPagedOldestFirst(t *testing.T) {
	db := testenv.StartInflux(t)
	var lines strings.Builder
	for i := 24_999; i >= 0; i-- {
		fmt.Fprintf(&lines, "power,station=a mw=%di %d\npower,station=b mw=-1i %[2]d\n", i, minute(i).UnixNano()+1)
	}
	db.Write(lines.String())

	all, pages, err := readAll(t, db, influx.Query{
		Bucket: "grid/autogen", Measurement: "power", Tags: map[string]string{"station": "a"}, Field: "mw",
		From: minute(5).Add(1), To: minute(24_000).Add(1),
	})
	if err != nil || len(all) != 23_995 || pages != 3 {
		t.Fatalf("got %d readings in %d pages, and %v", len(all), pages, err)
	}
	for i, r := range all {
		if r.Value != float64(i+5) || !r.Time.Equal(minute(i+5).Add(1)) {
			t.Fatalf("reading %d is %v", i, r)
		}
	}
}

func TestHistoryTreatsTextAsText(t *testing.T) {
	db := testenv.StartInflux(t)
	old := time.Date(1931, 1, 1, 0, 0, 0, 0, time.UTC)
	db.Write(fmt.Sprintf(`river\ "x",it's=l'Isère\y m³"s=1.5 %d`+"\n"+`river\ "x",it's=other m³"s=2 0`, old.UnixNano()))
	q := influx.Query{Bucket: "grid", Measurement: `river "x"`, Tags: map[string]string{"it's": `l'Isère\y`}, Field: `m³"s`}
	if all, _, err := readAll(t, db, q); err != nil || len(all) != 1 || all[0] != (influx.Reading{Time: old, Value: 1.5}) {
		t.Errorf("got %v, %v", all, err)
	}
	for _, value := range []string{`x' OR 'a' = 'a`, `x\`, "x\ny"} {
		q.Tags["it's"] = value
		if all, _, err := readAll(t, db, q); err != nil || len(all) != 0 {
			t.Errorf("tag %q: got %v, %v", value, all, err)
		}
	}
}

func TestHistoryExplainsWhatItCannotRead(t *testing.T) {
	db := testenv.StartInflux(t)
	db.Write("power,station=a mw=1,state=\"on\" 0\npower,station=b mw=2 0")
	for want, q := range map[string]influx.Query{
		"add tags that select one series": {Bucket: "grid", Measurement: "power", Field: "mw"},
		"not a number":                    {Bucket: "grid", Measurement: "power", Field: "state"},
		"database not found":              {Bucket: "absent", Measurement: "power", Field: "mw"},
	} {
		if all, _, err := readAll(t, db, q); err == nil || !strings.Contains(err.Error(), want) || len(all) > 0 {
			t.Errorf("got %v, %v; want %q", all, err, want)
		}
	}
}
