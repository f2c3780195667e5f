package e2e

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestThePackageRunsTheMainJob(t *testing.T) {
	nfpm, dpkg := testenv.Tool(t, "nfpm"), testenv.Tool(t, "dpkg-deb")
	db, dist, root := testenv.StartInflux(t), t.TempDir(), t.TempDir()
	output := func(program string, args ...string) string {
		t.Helper()
		out, err := exec.Command(program, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
		return string(out)
	}
	read := func(path string) string { return string(must(os.ReadFile(filepath.Join(root, path)))(t)) }

	output(testenv.Tool(t, "make"), "-C", testenv.Root(), "dist", "DIST="+dist, "ARCHES="+runtime.GOARCH, "VERSION=1.2.3", "NFPM="+nfpm)
	output(dpkg, "--raw-extract", filepath.Join(dist, "immucast_1.2.3_"+runtime.GOARCH+".deb"), root)
	for path, want := range map[string]string{
		"DEBIAN/conffiles":                          "/etc/immucast/immucast.toml",
		"DEBIAN/postinst":                           "systemd-sysusers immucast.conf",
		"usr/lib/sysusers.d/immucast.conf":          "u immucast",
		"lib/systemd/system/immucast.service":       "ExecStart=/usr/bin/immucast run --config /etc/immucast/immucast.toml\n",
		"usr/share/doc/immucast/operations.md":      "# Operations",
		"usr/share/immucast/grafana-dashboard.json": "forecast_error",
	} {
		if !strings.Contains(read(path), want) {
			t.Errorf("%s lacks %q", path, want)
		}
	}

	binary := filepath.Join(root, "usr/bin/immucast")
	image := must(elf.Open(binary))(t)
	if libraries := must(image.ImportedLibraries())(t); len(libraries) > 0 {
		t.Errorf("the binary is not static: it needs %q", libraries)
	}
	ok(t, image.Close())
	if got := output(binary, "version"); !strings.HasPrefix(got, "immucast 1.2.3 ") {
		t.Errorf("version: %s", got)
	}
	output(binary, "check", "--config", filepath.Join(root, "etc/immucast/immucast.toml"))

	// The packaged series blocks, under the test's own ports and data folder.
	packaged := read("etc/immucast/immucast.toml")
	d := newDaemon(t, influxTable(db)+packaged[strings.Index(packaged, "\n[[series]]"):])
	d.binary = binary
	t.Chdir(root)
	d.start()
	output(binary, "send", csvFile(t, loadPoints(1, 500)), "--series", "load-a", "--nats", d.natsURL())
	d.awaitDrained(db, 500)
	if _, page := d.get("/"); !strings.Contains(page, "<title>") {
		t.Errorf("the dashboard is %q", page)
	}
	d.stop()
}
