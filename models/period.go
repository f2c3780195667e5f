package models

import "github.com/immucast/immucast/internal/num"

// Period is one step of a series, on the local calendar.
type Period struct {
	// Day is the local date of its start, in days since 1970-01-01.
	Day int32
	// Slot is its place in the cycle, from 0 to Cycle-1: the local time of
	// day for load, else the month, week, weekday or day of the year.
	Slot uint16
	// Marks says what is special about the day.
	Marks Marks
}

// Marks is a set of facts about a day.
type Marks uint16

// The marks of a day.
const (
	Holiday       Marks = 1 << iota
	Bridge              // a lone working day between a holiday and a weekend
	YearEnd             // 24 December to 2 January, where Christmas is a holiday
	BeforeHoliday       // tomorrow is a holiday
	AfterHoliday        // yesterday was a holiday
	SummerTime          // daylight saving is in force
	Worked              // a day of the weekend that is worked
)

// EarlyWeekend, times the days by which the weekend ends before Sunday, fills the top three bits of Marks.
const EarlyWeekend Marks = 1 << 13

// WorkingDay, times their number, fills five bits of the Marks of a Total's week or month.
const WorkingDay Marks = 1 << 8

// WorkingDays counts the days of a Total's week or month that are neither weekend nor holiday.
func (p Period) WorkingDays() int { return int(p.Marks / WorkingDay % 32) }

// Has reports whether the day bears any of the marks.
func (p Period) Has(m Marks) bool { return p.Marks&m != 0 }

// Weekday counts from Monday, 0, to Sunday, 6. Where the weekend ends on
// another day, that day is 6.
func (p Period) Weekday() int {
	const thursday = 7<<27 + 3 // day 0, after enough weeks to make every day positive
	return int((uint32(p.Day) + thursday + uint32(p.Marks/EarlyWeekend)) % 7)
}

// DayType is the weekday, with holidays counted as Sundays and worked weekend days as Wednesdays.
func (p Period) DayType() int {
	switch {
	case p.Has(Holiday):
		return 6
	case p.Has(Worked):
		return 2
	}
	return p.Weekday()
}

// Calendar describes the period with a given index. Consecutive periods have
// consecutive indices.
type Calendar func(index int64) Period

// plainCalendar has equal cycles, with no holidays or clock changes.
func plainCalendar(s Setting) Calendar {
	cycle := int64(s.Cycle)
	return func(index int64) Period {
		slot := int64(num.RingPlace(index, s.Cycle))
		day := (index - slot) / cycle
		if s.Kind == Total && cycle == 7 {
			day = index
		} else if s.Kind != Load {
			day = int64(float64(index) * 365.2425 / float64(cycle))
		}
		return Period{Day: int32(day), Slot: uint16(slot)}
	}
}
