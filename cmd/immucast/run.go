package main

import (
	"context"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon"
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
	// Go's default would double the heap, though nearly all of a large one is series' state, which
	// stays. While that is being loaded, so little growth would make collecting take as long as loading.
	paceCollector(ctx, func() uint64 {
		if loaded.Load() {
			return 6
		}
		return 25
	})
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
