package testenv

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"
)

// Influx is a real InfluxDB server with one empty database.
type Influx struct {
	*server
	// Bucket is the name of the database.
	Bucket string

	user, password string
}

const influxConfig = `reporting-disabled = true
bind-address = %[1]q
[meta]
dir = "%[2]s/meta"
[data]
dir = "%[2]s/data"
wal-dir = "%[2]s/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = %[3]q
log-enabled = false
`

// StartInflux starts a server that ends with the test.
func StartInflux(tb testing.TB) *Influx {
	tb.Helper()
	db := prepareInflux(tb, "http", "")
	db.Start()
	db.Query("CREATE DATABASE " + db.Bucket)
	return db
}

// StartSecureInflux starts a server that speaks TLS and admits only one user.
func StartSecureInflux(tb testing.TB, certs Certificates, user, password string) *Influx {
	tb.Helper()
	db := prepareInflux(tb, "https", fmt.Sprintf(
		"auth-enabled = true\nhttps-enabled = true\nhttps-certificate = %q\nhttps-private-key = %q\n", certs.CertFile, certs.KeyFile))
	db.client.Transport = &http.Transport{TLSClientConfig: certs.Client()}
	db.Start()
	db.Query(fmt.Sprintf("CREATE USER %q WITH PASSWORD '%s' WITH ALL PRIVILEGES", user, password))
	db.user, db.password = user, password
	db.Query("CREATE DATABASE " + db.Bucket)
	return db
}

func prepareInflux(tb testing.TB, scheme, httpSettings string) *Influx {
	tb.Helper()
	program, address := Tool(tb, "influxd"), FreeAddr(tb)
	s := newServer(tb, scheme+"://"+address, "/ping")
	config := WriteFile(tb, s.folder, "influxdb.conf", fmt.Sprintf(influxConfig, FreeAddr(tb), s.folder, address)+httpSettings)
	s.argv = []string{program, "run", "-config", config}
	return &Influx{server: s, Bucket: "grid"}
}

// Row is one row of an answer. Columns that are null are left out.
type Row struct {
	Time time.Time
	// Numbers holds the numeric columns, and Text the others and the tags.
	Numbers map[string]float64
	Text    map[string]string
}

// Query runs InfluxQL, and fails the test on any error.
func (db *Influx) Query(query string) []Row {
	db.tb.Helper()
	var answer struct {
		Results []struct {
			Error  string
			Series []struct {
				Tags    map[string]string
				Columns []string
				Values  [][]any
			}
		}
	}
	if err := json.Unmarshal(db.post("/query", url.Values{"q": {query}}, ""), &answer); err != nil {
		db.tb.Fatal(err)
	}
	var rows []Row
	for _, result := range answer.Results {
		if result.Error != "" {
			db.tb.Fatalf("%s: %s", query, result.Error)
		}
		for _, series := range result.Series {
			for _, values := range series.Values {
				rows = append(rows, newRow(series.Tags, series.Columns, values))
			}
		}
	}
	return rows
}

func newRow(tags map[string]string, columns []string, values []any) Row {
	row := Row{Numbers: map[string]float64{}, Text: map[string]string{}}
	maps.Copy(row.Text, tags)
	for i, column := range columns {
		switch value := values[i].(type) {
		case nil:
		case float64:
			row.Numbers[column] = value
		default:
			row.Text[column] = fmt.Sprint(value)
		}
	}
	row.Time, _ = time.Parse(time.RFC3339Nano, row.Text["time"])
	delete(row.Text, "time")
	return row
}

// Count returns how many points of a measurement have the field.
func (db *Influx) Count(measurement, field string) int {
	db.tb.Helper()
	for _, row := range db.Query(fmt.Sprintf("SELECT count(%q) FROM %q", field, measurement)) {
		return int(row.Numbers["count"])
	}
	return 0
}

// Write stores line protocol, stamped in nanoseconds.
func (db *Influx) Write(lines string) {
	db.tb.Helper()
	db.post("/write", url.Values{}, lines)
}

func (db *Influx) post(path string, values url.Values, body string) []byte {
	db.tb.Helper()
	values.Set("db", db.Bucket)
	if db.user != "" {
		values.Set("u", db.user)
		values.Set("p", db.password)
	}
	response, err := db.client.Post(db.URL+path+"?"+values.Encode(), "text/plain", strings.NewReader(body))
	if err != nil {
		db.tb.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= 300 {
		db.tb.Fatalf("InfluxDB answered %s to %s %s: %s %v", response.Status, path, values.Get("q"), answer, err)
	}
	return answer
}
