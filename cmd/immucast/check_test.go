package main

import (
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestCheck(t *testing.T) {
	folder := t.TempDir()
	good := testenv.WriteFile(t, folder, "good.toml", "[[series]]\nmatch = 'fr-*'\nkind = 'Load'\nholidays = 'fr'\n")
	bad := testenv.WriteFile(t, folder, "bad.toml", "[http]\nlistn = ':1'\n")
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{nil, exitDone, "inflow-*: inflow, UTC, horizon 1"},
		{[]string{good}, exitDone, "fr-*: load, UTC, FR, horizon 1"},
		{[]string{"--config", good, "--series", "fr-1"}, exitDone, "fr-1 gets the block fr-*"},
		{[]string{good, "--series", "load-1"}, exitFailed, `no [[series]] block matches "load-1"`},
		{[]string{"--config", bad}, exitFailed, `line 2: unknown key "listn" in http; the nearest known key is "listen"`},
		{[]string{folder + "/absent"}, exitFailed, "no such file"},
		{[]string{good, "--config", bad}, exitUsage, "one config file"},
	} {
		var out, log strings.Builder
		status := run(t.Context(), append([]string{"check"}, c.args...), stdio{nil, &out, &log})
		got := out.String()
		if c.status != exitDone {
			got = log.String()
		}
		if status != c.status || !strings.Contains(got, c.want) {
			t.Errorf("%q: status %d\n%s%s", c.args, status, &out, &log)
		}
	}
}
