package daemon

import (
	"fmt"
	"io"

	"github.com/immucast/immucast/daemon/internal/web"
	"github.com/immucast/immucast/online"
)

// BacktestReport runs [online.Backtest], and writes its scores and the
// dashboard's charts to w as one self-contained HTML page with the given name.
// The charts cover the scoring window, up to its last 53,000 points.
func BacktestReport(w io.Writer, name string, c online.Config, points []online.Measurement, o online.BacktestOptions) (online.Report, error) {
	recorder := web.Recorder{From: o.From, To: o.To}
	onResult := o.OnResult
	o.OnResult = func(r online.Result) {
		recorder.Add(r)
		if onResult != nil {
			onResult(r)
		}
	}
	report, err := online.Backtest(c, points, o)
	if err != nil {
		return report, err
	}
	if err := recorder.WriteReport(w, name, report); err != nil {
		return report, fmt.Errorf("writing the report: %w", err)
	}
	return report, nil
}
