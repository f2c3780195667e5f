// Package e2e tests the built binary against real servers, on loopback.
package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

// daemon is `immucast run` in a folder of its own. Set its fields before start.
type daemon struct {
	tb testing.TB
	// config is the rest of the file, after these lines of [nats] and [http].
	natsKeys, httpKeys, config string
	// topKeys come before any table.
	topKeys string
	// external is the URL of a NATS server to use in place of the embedded one.
	external string
	binary   string
	env      []string
	// client and token are for HTTP; scheme is "http" or "https".
	client        *http.Client
	scheme, token string

	folder, natsAddr, httpAddr string
	process                    *exec.Cmd
	exited                     chan struct{}
}

// newDaemon returns a daemon that is not running yet, and is killed when the
// test ends. With no [[series]] block in config, the defaults apply.
func newDaemon(tb testing.TB, config string) *daemon {
	d := &daemon{
		tb: tb, config: config, binary: testenv.Binary(tb), client: http.DefaultClient, scheme: "http",
		folder: tb.TempDir(), natsAddr: testenv.FreeAddr(tb), httpAddr: testenv.FreeAddr(tb),
	}
	tb.Cleanup(func() {
		d.kill()
		if log := d.log(); tb.Failed() && log != "" {
			tb.Logf("log of the daemon on %s:\n%s", d.httpAddr, log[max(0, len(log)-6000):])
		}
	})
	return d
}

// startDaemon returns a daemon that is ready.
func startDaemon(tb testing.TB, config string) *daemon {
	d := newDaemon(tb, config)
	d.start()
	return d
}

// influxTable is the config for writing to a database.
func influxTable(db *testenv.Influx) string {
	return fmt.Sprintf("[influx]\nurl = %q\nbucket = %q\n", db.URL, db.Bucket)
}

func (d *daemon) dataDir() string { return filepath.Join(d.folder, "data") }

func (d *daemon) natsURL() string {
	if d.external != "" {
		return d.external
	}
	return "nats://" + d.natsAddr
}

// configFile writes the config as it stands, and returns its path.
func (d *daemon) configFile() string {
	server := fmt.Sprintf("listen = %q", d.natsAddr)
	if d.external != "" {
		server = fmt.Sprintf("url = %q", d.external)
	}
	return testenv.WriteFile(d.tb, d.folder, "immucast.toml", fmt.Sprintf("%sdata_dir = %q\n[nats]\n%s\n%s\n[http]\nlisten = %q\n%s\n%s\n",
		d.topKeys, d.dataDir(), server, d.natsKeys, d.httpAddr, d.httpKeys, d.config))
}

// launch starts the process, and does not wait for it.
func (d *daemon) launch() {
	d.tb.Helper()
	log := must(os.OpenFile(filepath.Join(d.folder, "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600))(d.tb)
	process, exited := exec.Command(d.binary, "run", "--config", d.configFile()), make(chan struct{})
	process.Stdout, process.Stderr, process.Env = log, log, append(os.Environ(), d.env...)
	ok(d.tb, process.Start())
	ok(d.tb, log.Close())
	go func() {
		_ = process.Wait()
		close(exited)
	}()
	d.process, d.exited = process, exited
}

func (d *daemon) start() {
	d.tb.Helper()
	d.launch()
	d.awaitReady()
}

func (d *daemon) awaitReady() {
	d.tb.Helper()
	testenv.Eventually(d.tb, "the daemon is ready", func() bool {
		if !d.running() {
			d.tb.Fatalf("the daemon has exited: %v", d.process.ProcessState)
		}
		status, _ := d.get("/readyz")
		return status == http.StatusOK
	})
}

func (d *daemon) running() bool {
	select {
	case <-d.exited:
		return false
	default:
		return d.process != nil
	}
}

func (d *daemon) signal(s syscall.Signal) {
	d.tb.Helper()
	ok(d.tb, d.process.Process.Signal(s))
}

// exitCode waits for the process to end.
func (d *daemon) exitCode() int {
	d.tb.Helper()
	testenv.Eventually(d.tb, "the daemon exits", func() bool { return !d.running() })
	return d.process.ProcessState.ExitCode()
}

// stop sends SIGTERM, and requires a clean exit.
func (d *daemon) stop() {
	d.tb.Helper()
	d.signal(syscall.SIGTERM)
	if code := d.exitCode(); code != 0 {
		d.tb.Fatalf("exit status %d after SIGTERM", code)
	}
}

func (d *daemon) kill() {
	if d.running() {
		_ = d.process.Process.Kill()
		<-d.exited
	}
}

// reload replaces the config, sends SIGHUP, and waits until that is dealt with.
func (d *daemon) reload(config string) {
	d.tb.Helper()
	attempts := func() int { return strings.Count(d.log(), "reloaded") }
	before := attempts()
	d.config = config
	d.configFile()
	d.signal(syscall.SIGHUP)
	testenv.Eventually(d.tb, "the config is read again", func() bool { return attempts() > before })
}

// log returns all that the daemon has printed, in all its runs.
func (d *daemon) log() string {
	text, _ := os.ReadFile(filepath.Join(d.folder, "log"))
	return string(text)
}

// request returns status 0 if there is no answer.
func (d *daemon) request(method, path, body string) (status int, reply string) {
	request := must(http.NewRequest(method, d.scheme+"://"+d.httpAddr+path, strings.NewReader(body)))(d.tb)
	if d.token != "" {
		request.Header.Set("Authorization", "Bearer "+d.token)
	}
	response, err := d.client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func (d *daemon) get(path string) (status int, reply string) {
	return d.request(http.MethodGet, path, "")
}

// trouble returns what a health check says is wrong, or "" if it passes.
func (d *daemon) trouble(check string) string {
	var health struct {
		Checks []struct{ Name, Detail string }
	}
	_, reply := d.get("/healthz")
	_ = json.Unmarshal([]byte(reply), &health)
	for _, c := range health.Checks {
		if c.Name == check {
			return c.Detail
		}
	}
	return ""
}

// metric returns the value on the line of /metrics that begins with name, or -1.
func (d *daemon) metric(name string) float64 {
	value := -1.0
	_, reply := d.get("/metrics")
	if _, rest, found := strings.Cut(reply, "\n"+name+" "); found {
		_, _ = fmt.Sscan(rest, &value)
	}
	return value
}

// seriesState is a series as the API shows it.
type seriesState struct {
	Value       float64
	InputFaults []struct{ Name, Fault string } `json:"input_faults"`
	Name, State string
	Points      int
	Next        struct{ Value float64 }
	Experts     []struct{ Model string }
	History     []struct{ Actual float64 }
}

// series returns the zero value if the API does not know it.
func (d *daemon) series(name string) (s seriesState) {
	_, reply := d.get("/api/v1/series/" + name)
	_ = json.Unmarshal([]byte(reply), &s)
	return s
}

// outcome is how a command ended.
type outcome struct {
	code           int
	stdout, stderr string
}

// immucast runs a command to its end, in an empty folder.
func immucast(tb testing.TB, args ...string) outcome {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(tb.Context(), testenv.Binary(tb), args...)
	command.Stdout, command.Stderr, command.Dir = &stdout, &stderr, tb.TempDir()
	if err := command.Run(); command.ProcessState == nil {
		tb.Fatal(err)
	}
	return outcome{command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// succeed runs a command that must work, and returns its stdout.
func succeed(tb testing.TB, args ...string) string {
	tb.Helper()
	o := immucast(tb, args...)
	if o.code != 0 {
		tb.Fatalf("immucast %s: exit status %d: %s", strings.Join(args, " "), o.code, o.stderr)
	}
	return o.stdout
}

func ok(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// must(f())(tb) returns f's value, or fails the test with its error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		ok(tb, err)
		return value
	}
}
