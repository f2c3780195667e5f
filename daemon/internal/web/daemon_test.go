package web

import (
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/immucast/immucast/internal/synthetic"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/online"
)

// startDaemon runs the built binary, and returns its address and how to stop it.
func startDaemon(t *testing.T, token, series string) (url string, stop func()) {
	folder, address := t.TempDir(), testenv.FreeAddr(t)
	config := testenv.WriteFile(t, folder, "immucast.toml", fmt.Sprintf("data_dir = %q\n[nats]\nlisten = %q\n[http]\nlisten = %q\ntoken_file = %q\n%s",
		folder+"/data", testenv.FreeAddr(t), address, testenv.WriteFile(t, folder, "token", token), series))
	cmd := exec.Command(testenv.Binary(t), "run", "--config", config)
	cmd.Stderr = t.Output()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	stop = func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	}
	t.Cleanup(stop)
	url = "http://" + address
	testenv.Eventually(t, "the daemon to be ready", func() bool {
		response, err := http.Get(url + "/readyz")
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	})
	return url, stop
}

func TestTheRealDaemonFromTelegrafsWriteToTheBrowser(t *testing.T) {
	const unit = "<img id=injected>"
	url, stop := startDaemon(t, "s3cret", fmt.Sprintf("[[series]]\nmatch = \"load-*\"\nkind = \"load\"\ntimezone = \"Europe/Paris\"\nhorizon = 12\nunit = %q\n", unit))
	token := []string{"Authorization", "Token s3cret"}
	write := func(want int, points []online.Measurement, extra string) {
		t.Helper()
		var lines strings.Builder
		for _, p := range points {
			fmt.Fprintf(&lines, "load,host=meter1,site=paris value=%g %d\n", p.Value, p.Time.UnixNano())
		}
		got := call(t, http.MethodPost, url+"/api/v2/write?org=o&bucket=b", strings.NewReader(gzipped(t, lines.String()+extra)), append(token, "Content-Encoding", "gzip")...)
		if got.status != want {
			t.Fatalf("write: got %d, %s", got.status, got.body)
		}
	}
	page := openTab(t, url)
	page.shows("h1", "asks for a token")
	page.press("s3cret" + kb.Enter)
	page.shows(".empty", "No series yet")

	points := load(t)
	last := len(points) - 1
	write(http.StatusNoContent, points[:last], "")
	page.shows("tbody tr", "load-paris", "Fri 31 Oct 2025, 23:00", unit)
	page.click("tbody a.name")
	page.shows(".grid", "Remembered days", "Cluster centres", "Oct 2025")
	page.draws(0, "actual")
	page.draws(1, "allowed")
	page.draws(2, "tone-1")

	// A bad line costs the batch a 400, but not its good line.
	write(http.StatusBadRequest, synthetic.Scale(points, last, 1, 1.15)[last:], "load,site=paris value=\n")
	page.shows(".when", "Fri 31 Oct 2025, 23:30")
	page.shows(".banner", "Spike", unit)
	page.draws(1, "critical")
	page.await(`document.getElementById("injected")`, "null")

	paths := description(t).Paths
	for _, path := range []string{"/api/v1/series", "/api/v1/series/{name}", "/api/v1/alerts", "/healthz"} {
		got := call(t, http.MethodGet, url+strings.Replace(path, "{name}", "load-paris", 1), nil, token...)
		if err := fits(paths.Value(path).Get.Responses.Status(http.StatusOK), got); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	metrics := call(t, http.MethodGet, url+"/metrics", nil, token...).body
	for _, line := range []string{`immucast_alerts_firing{kind="spike"} 1`, `immucast_rejected_total{reason="malformed"} 1`, `immucast_check_ok{check="nats"} 1`} {
		if !strings.Contains(metrics, line) {
			t.Errorf("/metrics lacks %s", line)
		}
	}
	if strings.Contains(metrics, "load-paris") {
		t.Error("/metrics names a series")
	}

	stop()
	page.shows("#health", "The daemon does not answer")
}
