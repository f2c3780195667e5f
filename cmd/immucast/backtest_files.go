package main

import (
	"errors"
	"path/filepath"

	"github.com/immucast/immucast/daemon"
	"github.com/immucast/immucast/online"
)

// backtestInto runs the backtest, and writes those of --out and --report that are asked for.
func (c backtestCmd) backtestInto(out, page *draft, config online.Config, points []online.Measurement, options online.BacktestOptions) (report online.Report, err error) {
	if out != nil {
		rows := newForecastRows(out)
		options.OnRow = rows.add
		defer func() { err = errors.Join(err, rows.Flush()) }()
	}
	if page == nil {
		return online.Backtest(config, points, options)
	}
	name := filepath.Base(c.Input.File)
	if name == "-" {
		name = "standard input"
	}
	return daemon.BacktestReport(page, name, config, points, options)
}
