package main

import (
	"context"
	"fmt"

	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

type sendCmd struct {
	Input   fileFlags `embed:""`
	Series  string    `required:"" placeholder:"NAME" help:"The series to send to, such as load-north."`
	History bool      `help:"Learn from it, but notify nobody. It may be older than what the series has."`
	Server  natsFlags `embed:""`
}

func (cmd sendCmd) Run(ctx context.Context, std stdio) error {
	if err := wire.CheckSeries(cmd.Series); err != nil {
		return usageError{err}
	}
	series, err := cmd.Input.read(ctx, std)
	if err != nil {
		return err
	}
	verdict, err := listenForVerdict(ctx, cmd.Server, cmd.Series)
	if err != nil {
		return err
	}
	defer verdict.conn.Close()
	sender := verdict.conn.NewSender()
	if err := sendPoints(ctx, sender, cmd.Series, series.Points, cmd.History); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(std.out, "%d points stored for %s\n", len(series.Points), cmd.Series); err != nil {
		return err
	}
	return verdict.onPoints(ctx, std, sender.FirstSeq(), cmd.History)
}

// sendPoints returns once the points are stored.
func sendPoints(ctx context.Context, sender *jetstream.Sender, series string, points []wire.Point, history bool) error {
	if err := sender.Points(ctx, series, points, history); err != nil {
		return err
	}
	if history {
		if err := sender.Command(ctx, series, jetstream.Merge, ""); err != nil {
			return err
		}
	}
	return sender.Flush(ctx)
}
