package main

import (
	"errors"
	"path/filepath"

	"github.com/immucast/immucast/daemon"
	"github.com/immucast/immucast/online"
)

// backtest also writes the report, if one is asked for. It creates the file
// first, so that a bad path fails before the long run rather than after it.
func (c backtestCmd) backtest(config online.Config, points []online.Measurement, options online.BacktestOptions) (online.Report, error) {
	if c.Report == "" {
		return online.Backtest(config, points, options)
	}
	page, err := createOutput("--report", c.Report, c.Input.File)
	if err != nil {
		return online.Report{}, err
	}
	name := filepath.Base(c.Input.File)
	if name == "-" {
		name = "standard input"
	}
	report, err := daemon.BacktestReport(page, name, config, points, options)
	return report, errors.Join(err, page.Close())
}
