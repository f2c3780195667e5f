package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

const demoNotice = "These series are synthetic, and their time runs fast."

type demoCmd struct {
	For time.Duration `placeholder:"D" help:"Stop after this long, such as 30s. Default: run until Ctrl-C."`
}

func (cmd demoCmd) Run(ctx context.Context, std stdio) error {
	if cmd.For > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, cmd.For)
		defer cancel()
	}
	folder, err := os.MkdirTemp("", "immucast-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	feeds, err := demoFeeds(time.Now())
	if err != nil {
		return err
	}
	c := config.Default()
	c.DataDir, c.NATS.Listen, c.HTTP.Listen = folder, "127.0.0.1:0", "127.0.0.1:0"
	var blocks []config.Series
	for _, feed := range feeds {
		blocks = append(blocks, config.Series{Match: feed.name, Config: feed.config})
	}
	c.Series = append(blocks, c.Series...)

	group, ctx := errgroup.WithContext(ctx)
	ready := func(natsURL, httpURL string) {
		_, _ = fmt.Fprintf(std.out, "%s Ctrl-C stops.\nDashboard: %s\nNATS:      %s\n\n", demoNotice, httpURL, natsURL)
		group.Go(func() error {
			if err := playDemo(ctx, std, natsURL, feeds); ctx.Err() == nil {
				return err
			}
			return nil
		})
	}
	group.Go(func() error {
		return daemon.Run(ctx, daemon.Options{
			Config: c, Ready: ready, Version: buildVersion(), Notice: demoNotice, Log: newLogger(std.err, false, slog.LevelWarn),
		})
	})
	return group.Wait()
}

// playDemo is a client like any other: it publishes, and prints what comes back.
func playDemo(ctx context.Context, std stdio, natsURL string, feeds []*demoFeed) error {
	conn, err := jetstream.Connect(jetstream.Endpoint{URL: natsURL})
	if err != nil {
		return err
	}
	defer conn.Close()
	group, ctx := errgroup.WithContext(ctx)
	for _, feed := range feeds {
		if _, err := conn.Watch("immucast.*."+feed.name, func(subject string, body []byte) { showResult(std, feed.name, subject, body) }); err != nil {
			return err
		}
		group.Go(func() error { return feed.play(ctx, conn.NewSender()) })
	}
	return group.Wait()
}

func showResult(std stdio, series, subject string, body []byte) {
	var line string
	var alert wire.AlertMessage
	var m wire.ForecastMessage
	switch {
	case subject == jetstream.AlertSubject+series && alert.UnmarshalJSON(body) == nil:
		line = fmt.Sprintf("ALERT %s: %s", alert.State, alert.Text)
	case subject == jetstream.ForecastSubject+series && m.UnmarshalJSON(body) == nil && !m.History && !m.Relearned && len(m.Forecasts) > 0:
		next := m.Forecasts[0]
		line = fmt.Sprintf("%-14s %s  actual %-12s forecast for next %-12s", series, m.Origin.Format("2006-01-02 15:04"),
			quantity(float64(m.Actual), m.Unit), quantity(float64(next.Value), m.Unit))
		if next.Lo95.Known() && next.Hi95.Known() {
			line += fmt.Sprintf(" (95%%: %s to %s)", quantity(float64(next.Lo95), ""), quantity(float64(next.Hi95), ""))
		}
		if m.Flag != "" {
			line += "  flagged: " + m.Flag
		}
	default:
		return
	}
	_, _ = fmt.Fprintln(std.out, line)
}
