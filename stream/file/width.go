package file

import (
	"fmt"
	"strings"
)

// usualWidth is the most cells that a row should have: as many as the header,
// unless the publisher leaves the last columns of every row unnamed.
func (l *layout) usualWidth() int {
	if len(l.header.cells) == 0 {
		return maxColumns
	}
	narrowest := maxColumns
	for _, r := range l.sample {
		narrowest = min(narrowest, len(r.cells))
	}
	if l.value >= len(l.header.cells)-1 {
		return len(l.header.cells)
	}
	return max(len(l.header.cells), narrowest)
}

// checkWidth refuses a row in which a comma inside a number may have split it,
// since 1,234 would otherwise be read as 1.
func (rd *reading) checkWidth(r row, usual int) error {
	l := &rd.layout
	if len(r.cells) <= usual || l.value >= usual || len(l.across) > 0 || rd.table.separator != ',' && rd.table.separator != ' ' {
		return nil
	}
	for column := range l.value + 1 {
		if next := r.cell(column + 1); !l.tellsTime(column) && digits(strings.TrimPrefix(r.cell(column), "-")) >= 0 && next != "" && isDigit(rune(next[0])) {
			return fmt.Errorf("line %d has more cells than the header, so %q may be one number; put numbers in quotes, or name every column",
				r.line, r.cell(column)+string(rd.table.separator)+next)
		}
	}
	return nil
}

// alignedWidth is the cells that a row needs between spaces, where an empty
// cell leaves no trace and the numbers after it slip into its place.
func (rd *reading) alignedWidth() int {
	l := &rd.layout
	if rd.table.separator == ' ' && len(l.across) == 0 {
		for column := l.width - 1; column > l.value; column-- {
			filled := 0
			for _, r := range l.sample {
				filled += b2i(isNumber(r.cell(column)))
			}
			if 2*filled > len(l.sample) {
				return column + 1
			}
		}
	}
	return 0
}
