package e2e

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestSystemdHearsOfEveryStage(t *testing.T) {
	t.Parallel()
	socket := testenv.ListenNotify(t)
	await := func(line string, n int) {
		t.Helper()
		testenv.Eventually(t, line, func() bool { return socket.Count(line) >= n })
	}
	d := newDaemon(t, "")
	d.env = []string{"NOTIFY_SOCKET=" + socket.Path, "WATCHDOG_USEC=200000"}
	d.launch()
	await("READY=1", 1)
	if status, reply := d.get("/readyz"); status != http.StatusOK {
		t.Errorf("systemd was told too soon: %d %s", status, reply)
	}

	d.reload("[log]\nlevel = 'debug'")
	await("READY=1", 2)
	d.reload("[nonsense]")
	await("READY=1", 3)
	await("WATCHDOG=1", socket.Count("WATCHDOG=1")+3) // an idle daemon is not a stuck one
	d.stop()
	await("STOPPING=1", 1)

	stages := slices.DeleteFunc(socket.Lines(), func(line string) bool { return line == "WATCHDOG=1" || !strings.HasSuffix(line, "=1") })
	if want := []string{"READY=1", "RELOADING=1", "READY=1", "RELOADING=1", "READY=1", "STOPPING=1"}; !slices.Equal(stages, want) {
		t.Errorf("got %q", stages)
	}
}
