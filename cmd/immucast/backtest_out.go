package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/immucast/immucast/online"
)

// forecastFile is the CSV of backtest --out.
type forecastFile struct {
	file *os.File
	rows *bufio.Writer // its first error comes back from Flush
}

// createForecastFile returns nil if there is no path.
func createForecastFile(path, input string) (*forecastFile, error) {
	if path == "" {
		return nil, nil
	}
	f, err := createOutput("--out", path, input)
	if err != nil {
		return nil, err
	}
	out := &forecastFile{f, bufio.NewWriterSize(f, 1<<16)}
	_, _ = out.rows.WriteString("target,horizon,forecast,lo80,hi80,lo95,hi95,actual,alert\n")
	return out, nil
}

// createOutput creates the file that a flag names, unless it is the input.
func createOutput(flag, path, input string) (*os.File, error) {
	existing, errOutput := os.Stat(path)
	source, errInput := os.Stat(input)
	if errOutput == nil && errInput == nil && os.SameFile(existing, source) && source.Mode().IsRegular() {
		return nil, usageError{fmt.Errorf("%s would overwrite the input file %s", flag, input)}
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return f, nil
}

func (f *forecastFile) write(r online.Row) {
	row := append(r.Target.AppendFormat(f.rows.AvailableBuffer(), time.RFC3339), ',')
	row = append(strconv.AppendInt(row, int64(r.Horizon), 10), ',')
	for _, v := range [...]float64{r.Value, r.Lo80, r.Hi80, r.Lo95, r.Hi95, r.Actual} {
		row = append(appendNumber(row, v), ',')
	}
	_, _ = f.rows.Write(append(append(row, r.Alert...), '\n'))
}

func (f *forecastFile) close() error {
	if f == nil {
		return nil
	}
	return errors.Join(f.rows.Flush(), f.file.Close())
}
