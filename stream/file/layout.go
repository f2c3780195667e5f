package file

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const none = -1

// layout is where a table keeps its series.
type layout struct {
	header  row
	aliases []row // further header rows, such as groups or units
	first   int   // line of data
	sample  []row // the first rows of data that meet the conditions
	ends    bool  // times are said to mark the ends of periods
	width   int
	time    timeColumns
	value   int
	across  []heading // where a row holds many periods, in place of value
	where   []condition
}

func (rd *reading) findLayout() error {
	for _, find := range []func() error{rd.findTable, rd.findConditions, rd.findTimeColumns, rd.findValues} {
		if err := find(); err != nil {
			return err
		}
	}
	rd.detect("time from %s", rd.layout.describe(rd.layout.time.all()...))
	rd.detect("values from %s", rd.layout.describeValues())
	return nil
}

// findTable finds the first row of data, and the header above it.
func (rd *reading) findTable() error {
	rows := rd.table.sample()
	kinds := make([][]cellKind, len(rows))
	for i, r := range rows {
		for _, cell := range r.cells {
			kinds[i] = append(kinds[i], kindOf(cell))
		}
	}
	key, isData := keyColumn(kinds)
	first := slices.IndexFunc(kinds, isData)
	if first < 0 {
		return errors.New("found no row with a date and a number; the file should be a table such as time,value")
	}
	// A dated line or two among the titles is not yet the table.
	for next := first + 1; next < min(first+3, len(rows)-1); next++ {
		heads := !isData(kinds[next]) && dateWords.in(rows[next].cell(key)) && len(rows[next].cells) > 1
		if heads && isData(kinds[next+1]) && (first == 0 || !slices.Equal(rows[first-1].cells, rows[next].cells)) {
			first = next + 1
		}
	}
	l := &rd.layout
	l.first = rows[first].line
	for i, r := range rows[first:] {
		if isData(kinds[first+i]) {
			l.sample, l.width = append(l.sample, r), max(l.width, len(r.cells))
		}
	}
	l.chooseHeader(rows[:first], key)
	l.width = max(l.width, len(l.header.cells))
	for _, r := range rows[:first] {
		if r.line != l.header.line {
			rd.skipped[skipTitle].add(r.line, r.cells[len(r.cells)-1])
		}
	}
	return nil
}

// keyColumn returns the column that marks a row as data: the one with the
// most dates or, if dates are written as plain numbers, the first of numbers.
func keyColumn(kinds [][]cellKind) (key int, isData func([]cellKind) bool) {
	var dates, numbers []int
	full := 0
	for _, row := range kinds {
		figures := countFigures(row)
		if figures > 1 {
			full++
		}
		for column, kind := range row {
			if column == len(dates) {
				dates, numbers = append(dates, 0), append(numbers, 0)
			}
			if kind == dateCell {
				dates[column] += min(figures, 2)
			} else if kind == numberCell && figures > 1 {
				numbers[column]++
			}
		}
	}
	if len(dates) == 0 {
		return 0, func([]cellKind) bool { return false }
	}
	if most := slices.Max(dates); most > full {
		key = slices.Index(dates, most)
		return key, func(row []cellKind) bool { return key < len(row) && row[key] == dateCell }
	}
	most := slices.Max(numbers)
	key = slices.IndexFunc(numbers, func(n int) bool { return 2*n >= most })
	return key, func(row []cellKind) bool { return key < len(row) && row[key] == numberCell && countFigures(row) > 1 }
}

func countFigures(row []cellKind) (n int) {
	for _, kind := range row {
		if kind >= numberCell {
			n++
		}
	}
	return n
}

// chooseHeader takes, of the few rows above the data, the nearest that names
// a time in the key column, or else the fullest.
func (l *layout) chooseHeader(above []row, key int) {
	best := 0
	for i := len(above) - 1; i >= max(0, len(above)-4) && len(above[i].cells) > 1; i-- {
		r, score := above[i], 0
		for _, cell := range r.cells {
			score += min(len(cell), 1) + b2i(kindOf(cell) == textCell)
		}
		if name := r.cell(key); score > l.width && (dateWords.in(name) || yearWords.in(name)) {
			score = maxColumns
		}
		if score > best {
			best, l.header = score, r
		}
		l.aliases = append(l.aliases, r)
		if i > 0 && above[i-1].line < r.line-1 && best == maxColumns {
			break
		}
	}
}

func (l *layout) name(column int) string { return l.header.cell(column) }

// describe names columns for a message.
func (l *layout) describe(columns ...int) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		name := l.name(column)
		switch {
		case name == "":
			names[i] = fmt.Sprintf("column %d", column+1)
		case slices.Index(l.header.cells, name) != column || slices.Contains(l.header.cells[column+1:], name):
			names[i] = fmt.Sprintf("%.100q (column %d)", name, column+1)
		default:
			names[i] = fmt.Sprintf("%.100q", name)
		}
		if i == 20 {
			return some(names)
		}
	}
	return some(names)
}

func (l *layout) columns(keep func(column int) bool) []int {
	var found []int
	for column := range l.width {
		if keep(column) {
			found = append(found, column)
		}
	}
	return found
}

// lookUp finds the column that a flag names: by its whole name, by its number,
// or by a part of its name that no other has.
func (l *layout) lookUp(flag, wanted string) (int, error) {
	wanted = strings.TrimSpace(wanted)
	folded := fold(wanted)
	inAnyRow := func(match func(name string) bool) func(int) bool {
		return func(column int) bool {
			return slices.ContainsFunc(l.aliases, func(r row) bool { return match(fold(r.cell(column))) })
		}
	}
	for _, match := range []func(column int) bool{
		func(column int) bool { return l.name(column) == wanted },
		func(column int) bool { return fold(l.name(column)) == folded },
		func(column int) bool { return strconv.Itoa(column+1) == wanted },
		inAnyRow(func(name string) bool { return name == folded }),
		func(column int) bool { return strings.Contains(fold(l.name(column)), folded) },
		inAnyRow(func(name string) bool { return strings.Contains(name, folded) }),
	} {
		switch found := l.columns(match); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return none, fmt.Errorf("%s: %q fits %s; give more of the name, or the column's number", flag, wanted, l.describe(found...))
		}
	}
	return none, fmt.Errorf("%s: there is no column %q; there are %s", flag, wanted, l.describe(l.columns(func(int) bool { return true })...))
}

// mostly reports whether most of a column's filled sample cells pass a test.
func (l *layout) mostly(column int, test func(cell string) bool) bool {
	passed, filled := 0, 0
	for _, r := range l.sample {
		if cell := r.cell(column); !isMissing(cell) {
			if filled++; test(cell) {
				passed++
			}
		}
	}
	return passed > 0 && 4*passed >= 3*filled
}

// distinct counts the different cells in a column's sample.
func (l *layout) distinct(columns ...int) int {
	seen := map[string]bool{}
	for _, r := range l.sample {
		key := ""
		for _, column := range columns {
			key += r.cell(column) + "\x00"
		}
		seen[key] = true
	}
	return len(seen)
}
