package main

import (
	"context"
	"fmt"
	"os"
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
	backup, err := createDraft(cmd.File, 0o600)
	if err != nil {
		return err
	}
	defer backup.discard()
	if err := conn.Backup(ctx, backup); err != nil {
		return err
	}
	if err := backup.keep(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(std.out, "backed up to %s\n", cmd.File)
	return err
}
