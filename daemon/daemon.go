// Package daemon wires the forecaster to the outside world: NATS in, and NATS,
// InfluxDB, notifications and HTTP out.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon/internal/metrics"
	"github.com/immucast/immucast/daemon/internal/storage"
	"github.com/immucast/immucast/daemon/internal/web"
	"github.com/immucast/immucast/internal/pause"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/systemd"
)

// Options are what a daemon runs with. Only Config is required.
type Options struct {
	Config *config.Config
	// Each signal on Reloads replaces Config with what Reload returns. If that
	// fails, the old one stays in force.
	Reloads <-chan os.Signal
	Reload  func() (*config.Config, error)
	// Ready is called once the daemon has caught up, with the URLs of NATS and
	// of the dashboard.
	Ready func(natsURL, httpURL string)
	// Version is shown on the dashboard and in the metrics, and Notice above
	// every page.
	Version, Notice string
	Log             *slog.Logger
}

type daemon struct {
	Options
	config  atomic.Pointer[config.Config]
	metrics *metrics.Metrics
	// server is nil if NATS is external.
	server           *jetstream.Server
	natsURL, httpURL string
	// engine is nil until NATS has been reached.
	engine   atomic.Pointer[engine]
	troubles troubles
}

// Run forecasts until ctx ends, and then saves its state and returns nil. It
// waits out any outage; its errors are those that need a person.
func Run(ctx context.Context, o Options) error {
	o.Log = cmp.Or(o.Log, slog.Default())
	d := &daemon{Options: o, natsURL: o.Config.NATS.URL, troubles: troubles{log: o.Log}}
	d.config.Store(o.Config)
	d.metrics = metrics.New(o.Version, d.sample)
	defer context.AfterFunc(ctx, systemd.Stopping)()
	for {
		switch err := d.run(ctx); {
		case err == nil:
			o.Log.Info("stopped")
			return nil
		case !errors.Is(err, storage.ErrRestart):
			return err
		default:
			o.Log.Error("starting again", "error", err)
		}
		if d.engine.Store(nil); !pause.For(ctx, time.Second) {
			return nil
		}
	}
}

func (d *daemon) run(ctx context.Context) (err error) {
	c := d.config.Load()
	if d.server, err = startServer(c, d.Log); err != nil {
		return err
	}
	if d.server != nil {
		defer d.server.Close()
		probe, err := listen("nats", c.NATS.Listen)
		if err != nil {
			return err
		}
		_ = probe.Close()
	}
	site, listener, err := d.site(c.HTTP)
	if err != nil {
		return err
	}

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return site.Serve(ctx, listener) })
	group.Go(func() error { return d.runEngine(ctx) })
	group.Go(func() error { d.serveReloads(ctx); return nil })
	group.Go(func() error { systemd.Watchdog(ctx, d.progressing); return nil })
	return group.Wait()
}

func (d *daemon) site(c config.HTTP) (*web.Server, net.Listener, error) {
	tls, err := c.TLS.Server()
	if err != nil {
		return nil, nil, err
	}
	listener, err := listen("http", c.Listen)
	if err != nil {
		return nil, nil, err
	}
	if d.httpURL = "http://" + listener.Addr().String(); tls != nil {
		d.httpURL = "https://" + listener.Addr().String()
	}
	return web.NewServer(backend{d}, web.Options{
		Token: string(c.Token), TLS: tls, Hosts: c.Hosts,
		Metrics: d.metrics.Handler(), Version: d.Version, Notice: d.Notice, Log: d.Log,
	}), listener, nil
}

// listen opens the address of a table of the config file.
func listen(table, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("the address %s is already in use: stop what has the port, or set listen under [%s] to another", address, table)
	case err != nil:
		return nil, fmt.Errorf("%w: set listen under [%s] to another address", err, table)
	}
	return listener, nil
}
