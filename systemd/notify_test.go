package systemd_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/systemd"
)

func TestLifecycleReachesTheSocket(t *testing.T) {
	socket := testenv.ListenNotify(t)
	t.Setenv("NOTIFY_SOCKET", socket.Path)

	systemd.Ready()
	systemd.Reloading()
	systemd.Status("bad file\nMAINPID=1")
	systemd.Stopping()

	testenv.Eventually(t, "the last message", func() bool { return socket.Count("STOPPING=1") == 1 })
	want := regexp.MustCompile(`^READY=1\|RELOADING=1\|(MONOTONIC_USEC=\d+\|)?STATUS=bad file MAINPID=1\|STOPPING=1$`)
	if got := strings.Join(socket.Lines(), "|"); !want.MatchString(got) {
		t.Errorf("got %s", got)
	}
}

func TestWatchdogIsFedOnlyWhileThereIsProgress(t *testing.T) {
	socket := testenv.ListenNotify(t)
	t.Setenv("NOTIFY_SOCKET", socket.Path)
	t.Setenv("WATCHDOG_USEC", "4000")

	ctx, cancel := context.WithCancel(t.Context())
	answers := []bool{true, false, false, true}
	systemd.Watchdog(ctx, func() bool {
		if len(answers) == 0 {
			cancel()
			return false
		}
		answer := answers[0]
		answers = answers[1:]
		systemd.Status(map[bool]string{true: "moving", false: "stuck"}[answer])
		return answer
	})
	systemd.Stopping()

	testenv.Eventually(t, "the last message", func() bool { return socket.Count("STOPPING=1") == 1 })
	want := []string{"STATUS=moving", "WATCHDOG=1", "STATUS=stuck", "STATUS=stuck", "STATUS=moving", "WATCHDOG=1", "STOPPING=1"}
	if got := socket.Lines(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWatchdogReturnsOutsideSystemd(t *testing.T) {
	t.Setenv("WATCHDOG_USEC", "")
	systemd.Watchdog(t.Context(), func() bool {
		t.Fatal("asked for progress with no watchdog to feed")
		return false
	})
}
