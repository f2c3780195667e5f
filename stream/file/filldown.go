package file

import "slices"

// fillDown returns a function that gives a row the date, year or month above
// it, if the table writes each only once, as merged cells and pivot tables do.
func (rd *reading) fillDown() func(row) row {
	t := rd.layout.time
	coarse := slices.DeleteFunc([]int{t.date, t.year, t.month, t.week, t.day, t.hour}, func(c int) bool { return c == none })
	finest := coarse[len(coarse)-1]
	sample := slices.DeleteFunc(rd.table.sample(), func(r row) bool { return r.line < rd.layout.first || r.cell(finest) == "" })
	coarse = slices.DeleteFunc(coarse, func(column int) bool {
		empty := 0
		for _, r := range sample {
			empty += b2i(r.cell(column) == "")
		}
		return column == finest || 2*empty < len(sample)
	})
	above := make([]string, len(coarse))
	return func(r row) row {
		for i, column := range coarse {
			if r.cell(column) != "" {
				above[i] = r.cell(column)
			} else if r.cell(finest) != "" && column < len(r.cells) {
				r.cells = slices.Clone(r.cells)
				r.cells[column] = above[i]
			}
		}
		return r
	}
}
