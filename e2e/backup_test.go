package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestABackupTakenUnderLoadGoesOnTheSame(t *testing.T) {
	want, db := undisturbed(t), testenv.StartInflux(t)
	old := startDaemon(t, influxTable(db)+workloadConfig)
	c, workload, file := old.connect(), newWorkload(), filepath.Join(t.TempDir(), "backup")
	c.feed(workload[:1000])
	fed := during(func() { c.feed(workload[1000:4000]) })
	succeed(t, "backup", file, "--config", old.configFile())
	fed()
	failsWith(t, immucast(t, "restore", file, "--config", old.configFile()), 1, "in use")
	old.kill()
	failsWith(t, immucast(t, "restore", file, "--config", old.configFile()), 1, "streams here already")

	d := newDaemon(t, old.config)
	whole := must(os.ReadFile(file))(t)
	failsWith(t, immucast(t, "restore", testenv.WriteFile(t, t.TempDir(), "cut", string(whole[:len(whole)/2])), "--config", d.configFile()), 1, "cut short")
	whole[len(whole)/2] ^= 1
	failsWith(t, immucast(t, "restore", testenv.WriteFile(t, t.TempDir(), "flipped", string(whole)), "--config", d.configFile()), 1, "damaged")

	succeed(t, "restore", file, "--config", d.configFile())
	d.start()
	c = d.connect()
	c.feed(workload[must(c.stream("IMMUCAST_IN", ""))(t).LastSeq:])
	finish(c, db).equals(t, want)
}
