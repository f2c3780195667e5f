package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

type backupCmd struct {
	File   string    `arg:"" help:"The file to write; - is stdout."`
	Server natsFlags `embed:""`
}

// Run replaces the file only once the new backup is whole and on the disk.
func (cmd backupCmd) Run(ctx context.Context, std stdio) error {
	conn, err := cmd.Server.connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	if cmd.File == "-" {
		return conn.Backup(ctx, std.out)
	}
	if info, err := os.Stat(cmd.File); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file: name one, such as immucast.backup", cmd.File)
	}
	draft, err := os.CreateTemp(filepath.Dir(cmd.File), filepath.Base(cmd.File)+".partial-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := errors.Join(conn.Backup(ctx, draft), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), cmd.File); err != nil {
		return err
	}
	_, err = fmt.Fprintf(std.out, "backed up to %s\n", cmd.File)
	return err
}
