package main

import (
	"bufio"
	"io"
	"strconv"
	"time"

	"github.com/immucast/immucast/online"
)

// forecastRows is the CSV of backtest --out. Its first error comes back from Flush.
type forecastRows struct{ *bufio.Writer }

func newForecastRows(w io.Writer) forecastRows {
	rows := forecastRows{bufio.NewWriterSize(w, 1<<16)}
	_, _ = rows.WriteString("target,horizon,forecast,lo80,hi80,lo95,hi95,actual,alert\n")
	return rows
}

func (rows forecastRows) add(r online.Row) {
	row := append(r.Target.AppendFormat(rows.AvailableBuffer(), time.RFC3339), ',')
	row = append(strconv.AppendInt(row, int64(r.Horizon), 10), ',')
	for _, v := range [...]float64{r.Value, r.Lo80, r.Hi80, r.Lo95, r.Hi95, r.Actual} {
		row = append(appendNumber(row, v), ',')
	}
	_, _ = rows.Write(append(append(row, r.Alert...), '\n'))
}
