package file

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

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

func (l *layout) largest(column int) (n int) {
	for _, r := range l.sample {
		n = max(n, whole(r.cell(column)))
	}
	return n
}
