// Package systemd tells the service manager how the daemon is doing, and holds
// the unit that runs it. Outside systemd, every function does nothing.
package systemd

import (
	"context"
	"log/slog"
	"strings"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
)

// Ready says that start-up or a reload is over, even a reload that was refused.
func Ready() { notify(daemon.SdNotifyReady) }

// Reloading says that the config is being read again. Ready must follow.
func Reloading() { notify(daemon.SdNotifyReloading + "\n" + daemon.SdNotifyMonotonicUsec()) }

// Stopping says that a clean stop has begun.
func Stopping() { notify(daemon.SdNotifyStopping) }

// Status sets the line that systemctl status shows.
func Status(text string) {
	notify("STATUS=" + strings.Join(strings.Fields(text), " ")) // a line break would begin another command
}

// Watchdog feeds the watchdog until ctx ends, but only while progressing
// reports true. It asks four times in each WatchdogSec, so one late answer is
// harmless, and a daemon that is stuck for all of it gets restarted.
func Watchdog(ctx context.Context, progressing func() bool) {
	limit, err := daemon.SdWatchdogEnabled(false)
	if err != nil {
		slog.Warn("cannot feed systemd's watchdog", "error", err)
	}
	if limit == 0 {
		return
	}
	ticker := time.NewTicker(limit / 4)
	defer ticker.Stop()
	for {
		if progressing() {
			notify(daemon.SdNotifyWatchdog)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func notify(state string) {
	if _, err := daemon.SdNotify(false, state); err != nil {
		slog.Warn("cannot notify systemd", "error", err)
	}
}
