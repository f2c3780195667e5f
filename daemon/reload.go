package daemon

import (
	"context"
	"fmt"
	"reflect"

	"github.com/immucast/immucast/systemd"
)

func (d *daemon) serveReloads(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-d.Reloads:
		}
		systemd.Reloading()
		err := d.reload(ctx)
		if err != nil {
			err = fmt.Errorf("the config was not reloaded, and the old one stays in force: %w", err)
			d.troubles.set(troubleConfig, nil) // so that each attempt is logged
		}
		d.troubles.set(troubleConfig, err)
		systemd.Ready()
	}
}

// reload puts a new configuration in force. The partitions notice by themselves.
func (d *daemon) reload(ctx context.Context) error {
	loaded, err := d.Reload()
	if err != nil {
		return err
	}
	old, next := d.config.Load(), *loaded
	next.DataDir, next.HTTP, next.NATS = old.DataDir, old.HTTP, old.NATS
	next.NATS.Retention, next.NATS.OutputRetention = loaded.NATS.Retention, loaded.NATS.OutputRetention
	next.NATS.MaxStorage, next.NATS.Replicas = loaded.NATS.MaxStorage, loaded.NATS.Replicas
	if e := d.engine.Load(); e != nil {
		if err := e.wire(ctx, &next); err != nil {
			return err
		}
	}
	d.config.Store(&next)
	if !reflect.DeepEqual(&next, loaded) {
		d.Log.Warn("changes to data_dir, to [http] and to how NATS is reached need a restart")
	}
	d.Log.Info("config reloaded")
	return nil
}
