package daemon

import (
	"archive/zip"
	"context"
	"log/slog"
	"time"

	"github.com/immucast/immucast/config"
)

// Restore puts a backup where a daemon with this configuration will find it: in
// its data folder, or on its NATS server. No daemon may have run there yet. It
// returns when the backup was taken.
func Restore(ctx context.Context, c *config.Config, backup *zip.Reader, log *slog.Logger) (time.Time, error) {
	server, err := startServer(c, log)
	if err != nil {
		return time.Time{}, err
	}
	if server != nil {
		defer server.Close()
	}
	conn, err := connect(c.NATS, server)
	if err != nil {
		return time.Time{}, err
	}
	defer conn.Close()
	return conn.Restore(ctx, backup, c.NATS.Replicas)
}
