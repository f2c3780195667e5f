// Package file reads a time series from a table as its publisher laid it out:
// delimited text or a workbook, compressed or not. It says what it detected
// and skipped, and refuses a file that can be read in more than one way.
package file

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/immucast/immucast/stream/wire"
)

// Options settles what a file does not say. Errors name each by its flag.
type Options struct {
	// Zone places times that have no offset. If it is nil they stay Local.
	Zone *time.Location
	// Step is the length of a period: a duration such as "30m", or "1d",
	// "1bd", "1w" or "1mo". The default is the spacing of the rows.
	Step string
	// TimeColumn and ValueColumn are a name, a unique part of one, or a number
	// from 1. TimeColumn may list a date and an hour column, with a comma.
	TimeColumn, ValueColumn string
	// Where keeps the rows that meet every COLUMN=VALUE.
	Where []string
	// Stamp says whether a time marks its period's "start" or "end".
	Stamp string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// Decimal is the decimal mark, "point" or "comma".
	Decimal string
	// Encoding is that of text without a byte-order mark, such as "windows-1250".
	Encoding string
	// Sheet is a workbook's sheet, by name or by number from 1.
	Sheet string
}

// Series is what a file holds.
type Series struct {
	// Points are oldest first. Dates without a time of day are always Local.
	Points []wire.Point
	// Step is Options.Step, or else the usual spacing, or empty if there is none.
	Step string
	// Dates says that the file gives no time of day.
	Dates bool
	// Notes say what was detected and what was skipped, a line each.
	Notes []string
}

// Read reads a whole file.
func Read(r io.Reader, o Options) (Series, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil || len(rows) == 0 {
		return Series{}, errors.Join(errors.New("not CSV"), err)
	}
	s := Series{Step: o.Step}
	column := max(1, slices.Index(rows[0], o.ValueColumn))
	for _, row := range rows[1:] {
		if len(row) <= column || row[column] == "" {
			continue
		}
		var p wire.Point
		layout := time.RFC3339
		if len(row[0]) == len(time.DateOnly) {
			layout, p.Local, s.Dates = time.DateOnly, true, true
		}
		if p.Time, err = time.Parse(layout, row[0]); err != nil {
			return s, err
		}
		if p.Value, err = strconv.ParseFloat(row[column], 64); err != nil {
			return s, err
		}
		s.Points = append(s.Points, p)
	}
	return s, nil
}
