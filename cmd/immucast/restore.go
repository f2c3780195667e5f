package main

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon"
)

type restoreCmd struct {
	File   string `arg:"" help:"A file written by backup."`
	Config string `short:"c" placeholder:"FILE" help:"The config file of the daemon that is to go on from it. Start that daemon afterwards."`
}

func (cmd restoreCmd) Run(ctx context.Context, std stdio) error {
	c, err := config.Load(cmd.Config)
	if err != nil {
		return err
	}
	backup, err := zip.OpenReader(cmd.File)
	if errors.Is(err, zip.ErrFormat) {
		return fmt.Errorf("%s is not a backup of immucast, or is cut short", cmd.File)
	} else if err != nil {
		return err
	}
	defer func() { _ = backup.Close() }()
	taken, err := daemon.Restore(ctx, c, &backup.Reader, newLogger(std.err, c.Log.JSON, slog.LevelError))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(std.out, "restored the backup of %s to %s\n", taken.Format(time.RFC3339), cmp.Or(c.NATS.URL, c.DataDir))
	return err
}
