package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/file"
)

type backtestCmd struct {
	Input        fileFlags `embed:""`
	Kind         string    `required:"" placeholder:"K" help:"load, price or inflow."`
	holdFlag     `embed:""`
	Days         dayFlags   `embed:""`
	Horizon      int        `default:"1" placeholder:"N" help:"Periods to forecast. Default: 1."`
	Inputs       inputFlags `embed:""`
	Model        []string   `placeholder:"SPEC" sep:"none" help:"Run this model alone, such as fuzzy:clusterer=gk,rules=5. Repeat it to blend several; 'default' stands for the kind's own."`
	Transform    string     `placeholder:"T" help:"auto (default), log, none or box-cox:LAMBDA."`
	UpperLimit   *float64   `placeholder:"X" help:"Raise limit alerts when the curve ahead passes this value, and score them."`
	LowerLimit   *float64   `placeholder:"X" help:"The same for falling below this value. Write a negative one as --lower-limit=-5."`
	ScoreFrom    string     `placeholder:"DATE" help:"First day to score. Earlier points are still learned."`
	ScoreTo      string     `placeholder:"DATE" help:"Last day to score."`
	Each         bool       `help:"Backtest every column of numbers, or every value of --series-column, and rank them."`
	SeriesColumn string     `placeholder:"C" help:"With --each, the column that says which series a row belongs to."`
	Out          string     `placeholder:"F" help:"Write every scored forecast to this CSV file."`
	Report       string     `placeholder:"F.html" help:"Write the scores and the dashboard's charts to this self-contained HTML file."`
	JSON         bool       `help:"Print the scores as JSON."`
}

func (c backtestCmd) Run(ctx context.Context, std stdio) error {
	paceCollector(ctx, func() uint64 { return 100 })
	config, options, err := c.settings()
	if err != nil {
		return err
	}
	if options.Inputs, std, err = c.Inputs.read(ctx, std, c.Input); err != nil {
		return err
	}
	if c.Each {
		return c.runEach(ctx, std, config, options)
	}
	series, err := c.Input.read(ctx, std)
	if err != nil {
		return err
	}
	config.Step = cmp.Or(config.Step, series.Step)
	if err := (online.Config{Kind: config.Kind, Step: config.Step}).Validate(); err != nil {
		return usageError{fmt.Errorf("the file's rows are %s apart: %w; for samples or a register give --reading", series.Step, err)}
	}
	if err := config.Validate(); err != nil {
		return usageError{err}
	}
	if _, offset := series.Points[0].Time.Zone(); offset != 0 && config.Timezone == "" {
		std.logf("warning: the times have an offset, but days and months are counted in UTC; --tz gives the local calendar")
	}

	// A bad path fails before the long run rather than after it.
	out, err := createOutput("--out", c.Out, c.Input.File)
	if err != nil {
		return err
	}
	defer out.discard()
	page, err := createOutput("--report", c.Report, c.Input.File)
	if err != nil {
		return err
	}
	defer page.discard()

	bar, rejected := newProgress(std.err, len(series.Points)), rejections{}
	var faults inputFaults
	options.OnResult = func(r online.Result) {
		bar.advance()
		rejected.add(r)
		faults.add(r)
	}
	var blind []online.HorizonScores
	report, err := interruptible(ctx, func() (online.Report, error) {
		defer bar.clear()
		points := measurements(series)
		wait := withoutInputs(config, points, options)
		defer func() { blind = wait() }()
		return c.backtestInto(out, page, config, points, options)
	})
	if err != nil {
		return err
	}
	rejected.log(std)
	faults.log(std, config.Horizon)
	if hint := report.Series.Status().Hint; hint != "" {
		std.logf("warning: %s", hint)
	}
	if err := checkScored(report, series); err != nil {
		return err
	}
	if err := errors.Join(out.keep(), page.keep()); err != nil {
		return err
	}
	if c.JSON {
		return printScoresJSON(std.out, report, blind)
	}
	return printScores(std.out, report, blind)
}

func checkScored(report online.Report, series file.Series) error {
	if report.Points == 0 {
		return errNoPeriod(report.Series.Status().Step)
	}
	if 2*report.Rejected > report.Points {
		return fmt.Errorf("%d of %d points were rejected, so scores would mislead; see the warnings, and --step", report.Rejected, report.Points)
	}
	if len(report.Horizons) == 0 || report.Horizons[0].Targets == 0 {
		first, last := series.Points[0].Time, series.Points[len(series.Points)-1].Time
		return fmt.Errorf("nothing to score: no measured period after the first lies in the scoring window; the file runs from %s to %s", first.Format(time.DateOnly), last.Format(time.DateOnly))
	}
	return nil
}

// settings checks what it can before the file is read. The file's reader
// applies --stamp, so the series sees starts and must not apply it again.
func (c backtestCmd) settings() (config online.Config, options online.BacktestOptions, err error) {
	zone, err := c.Input.zone()
	if err != nil {
		return config, options, err
	}
	config = online.Config{Kind: c.Kind, Step: c.Input.Step, Reading: c.Input.reading(), Hold: c.Hold, Models: c.Model, Transform: c.Transform}
	if err := c.Days.apply(&config); err != nil {
		return config, options, err
	}
	config.Inputs, config.PastInputs = c.Inputs.Ahead, c.Inputs.Past
	config.Alerts.UpperLimit, config.Alerts.LowerLimit = c.UpperLimit, c.LowerLimit
	if zone == nil {
		zone = time.UTC
	} else {
		config.Timezone = zone.String()
	}
	switch {
	case c.Out == "-" || c.Report == "-":
		return config, options, usageError{errors.New("--out and --report need a file, since the scores go to stdout")}
	case c.Report != "" && filepath.Clean(c.Report) == filepath.Clean(c.Out):
		return config, options, usageError{errors.New("--report and --out name the same file")}
	case c.SeriesColumn != "" && !c.Each:
		return config, options, usageError{errors.New("--series-column needs --each; choose one series with --where")}
	case c.Horizon < 1:
		return config, options, usageError{errors.New("--horizon must be at least 1")}
	}
	if c.Input.Step != "" { // else the longest horizon depends on the file's step
		config.Horizon = c.Horizon
	}
	if err := config.Validate(); err != nil {
		return config, options, usageError{err}
	}
	config.Horizon = c.Horizon
	if options.From, err = parseDay("--score-from", c.ScoreFrom, 0, zone); err != nil {
		return config, options, err
	}
	if options.To, err = parseDay("--score-to", c.ScoreTo, 1, zone); err != nil {
		return config, options, err
	}
	if !options.To.IsZero() && !options.From.Before(options.To) {
		return config, options, usageError{errors.New("--score-from is after --score-to")}
	}
	return config, options, nil
}

// parseDay returns the start of the day that lies some days after a flag's
// date, or the zero time if the flag is not set.
func parseDay(flag, date string, days int, zone *time.Location) (time.Time, error) {
	if date == "" {
		return time.Time{}, nil
	}
	day, err := time.Parse(time.DateOnly, strings.TrimSpace(date))
	if err != nil {
		return time.Time{}, usageError{fmt.Errorf("%s: %q is not a date such as 2026-01-31", flag, date)}
	}
	day = day.AddDate(0, 0, days)
	start := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, zone)
	if start.Day() != day.Day() { // the clocks jumped over midnight
		_, start = start.ZoneBounds()
	}
	return start, nil
}

func measurements(series file.Series) []online.Measurement {
	points := make([]online.Measurement, len(series.Points))
	for i, p := range series.Points {
		points[i] = online.Measurement{Time: p.Time, Value: p.Value, Local: p.Local}
	}
	return points
}
