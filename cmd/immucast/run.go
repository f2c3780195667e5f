package main

import (
	"context"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon"
	"github.com/immucast/immucast/internal/pause"
)

type runCmd struct {
	Config string `short:"c" placeholder:"FILE" help:"The config file, read again on SIGHUP. Without one: embedded NATS, and load-*, price-* and inflow-* at their defaults."`
}

func (cmd runCmd) Run(ctx context.Context, std stdio) error {
	reloads := make(chan os.Signal, 1)
	signal.Notify(reloads, syscall.SIGHUP)
	defer signal.Stop(reloads)

	var level slog.LevelVar
	load := func() (*config.Config, error) {
		c, err := config.Load(cmd.Config)
		if err == nil {
			level.Set(c.Log.Level)
		}
		return c, err
	}
	c, err := load()
	if err != nil {
		return err
	}
	var loaded atomic.Bool
	if os.Getenv("GOGC") == "" {
		go paceCollector(ctx, &loaded)
	}
	return daemon.Run(ctx, daemon.Options{
		Config: c, Reloads: reloads, Reload: load, Version: buildVersion(), Log: newLogger(std.err, c.Log.JSON, &level),
		Ready: func(string, string) { loaded.Store(true) },
	})
}

func newLogger(w io.Writer, json bool, level slog.Leveler) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if json {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

// paceCollector lets the heap grow by 5% between collections, or by 64 MB
// if that is more. Go's default would double it, though nearly all of a large
// one is series' state, which stays, and the blocks that the embedded server
// has read take several collections to go. While the state is being loaded it
// grows by a quarter, or collecting would take as long as loading.
func paceCollector(ctx context.Context, loaded *atomic.Bool) {
	const leastBytes = 64 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for pause.For(ctx, 250*time.Millisecond) {
		percent := uint64(25)
		if loaded.Load() {
			percent = 5
		}
		metrics.Read(live)
		debug.SetGCPercent(int(max(percent, 100*leastBytes/max(live[0].Value.Uint64(), leastBytes/4))))
	}
}
