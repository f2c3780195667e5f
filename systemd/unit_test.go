package systemd_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestUnitIsValid(t *testing.T) {
	analyze := testenv.Tool(t, "systemd-analyze")
	unit, err := os.ReadFile("immucast.service")
	if err != nil {
		t.Fatal(err)
	}
	// verify wants the program to exist, and it is not installed here.
	path := testenv.WriteFile(t, t.TempDir(), "immucast.service", strings.ReplaceAll(string(unit), "/usr/bin/immucast", "/bin/true"))
	out, err := exec.Command(analyze, "verify", "--recursive-errors=no", path).CombinedOutput()
	if err != nil || strings.Contains(string(out), "immucast.service") {
		t.Errorf("%v\n%s", err, out)
	}
}

// In a unit with a mount namespace, ExecReload cannot read the credentials
// (systemd/systemd#35227), and a line that fails there stops the reload.
func TestReloadOnlySendsTheSignal(t *testing.T) {
	unit, err := os.ReadFile("immucast.service")
	if err != nil {
		t.Fatal(err)
	}
	got := regexp.MustCompile(`(?m)^ExecReload=.*$`).FindAllString(string(unit), -1)
	if len(got) != 1 || !strings.Contains(got[0], "kill -HUP $MAINPID") {
		t.Errorf("a reload runs %q", got)
	}
}

func TestUnitExposureIsAtMostTwo(t *testing.T) {
	out, err := exec.Command(testenv.Tool(t, "systemd-analyze"), "security", "--offline=true", "--threshold=20", "./immucast.service").CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestSysusersMakesTheUser(t *testing.T) {
	sysusers := testenv.Tool(t, "systemd-sysusers")
	root := t.TempDir()
	out, err := exec.Command(sysusers, "--dry-run", "--root", root, filepath.Join(testenv.Root(), "systemd", "immucast.sysusers")).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "immucast forecasting daemon") {
		t.Errorf("%v\n%s", err, out)
	}
}
