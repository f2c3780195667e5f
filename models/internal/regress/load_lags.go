package regress

import (
	"math"

	"github.com/immucast/immucast/models"
)

// recalled is the hint at an origin, or without one the changes of a week
// (or, at first, a day) before.
func (in *loadInputs) recalled(past *models.History, origin int) (next, last, usualNext, usualLast float64) {
	lead := in.lead
	if h := past.Hint(origin, lead); !math.IsNaN(float64(h.Next)) {
		return float64(h.Next), float64(h.Last), float64(h.UsualNext), float64(h.UsualLast)
	}
	days := 7
	if past.Len() < 8*in.cycle {
		days = max(1, lead/in.cycle)
	}
	then := min(origin, past.CyclesBefore(origin+lead, days))
	next, last = past.Value(then)-past.Value(then-lead), past.Value(then-lead)-past.Value(then-2*lead)
	return next, last, next, last
}

// nextPeriod appends the inputs for a lead of one period. All are departures
// from what was recalled, so coefficients of zero are already a fair forecast.
func (in *loadInputs) nextPeriod(past *models.History, o int, x []float64) (inputs []float64, change, usual float64) {
	rise := func(at int) float64 { return past.Value(at) - past.Value(at-1) }
	miss := func(at int) float64 {
		next, _, _, _ := in.recalled(past, at-1)
		return rise(at) - next
	}
	next, last, usualNext, usualLast := in.recalled(past, o)
	var then [8]int
	var week, weekBefore float64
	for days := 1; days <= 7; days++ {
		then[days] = past.CyclesBefore(o+1, days)
		week += rise(then[days]) / 7
		weekBefore += rise(then[days]-1) / 7
	}
	day1, day2, day7, day14 := then[1], then[2], then[7], past.CyclesBefore(o+1, 14)
	if past.Len() < 7*in.cycle+3 {
		day7 = day1
	}
	if past.Len() < 14*in.cycle+3 {
		day14 = day7
	}
	r0, r1 := rise(o), rise(o-1)
	return append(x,
		next, usualNext-next, r0-last, r0-usualLast, r0, r1, rise(o-2), rise(o-3),
		miss(o), miss(o-1), miss(o-2), miss(day1),
		rise(day1)-next, rise(day2)-next, rise(day7)-next, rise(day14)-next, week-next,
		rise(day1-1)-r0, rise(day7-1)-r0, weekBefore-r0, rise(day1-2)-r1, rise(day7-2)-r1,
		rise(day2-1)-r0, rise(day14-1)-r0,
		rise(day1+1), rise(day7+1),
		levelWeight*(past.Value(o)-past.Value(day1-1)), levelWeight*(past.Value(o)-past.Value(day7-1)),
	), next, usualNext
}

// daysAhead appends the inputs for a lead of whole days.
func (in *loadInputs) daysAhead(past *models.History, o int, x []float64) (inputs []float64, change, usual float64) {
	lead, c := in.lead, in.cycle
	next, last, usualNext, usualLast := in.recalled(past, o)
	now := past.Value(o)
	before := func(days int) float64 { return past.Value(min(o, past.CyclesBefore(o+lead, days))) }
	over := func(span int) float64 { return now - past.Value(o-span) }
	overWeekAgo := func(span int) float64 { return past.Value(o-7*c) - past.Value(o-7*c-span) }
	days := lead / c
	missed, _, _, _ := in.recalled(past, o-lead)
	week := 0.0
	for d := days; d < days+7; d++ {
		week += before(d) / 7
	}
	hour := max(1, c/24)
	return append(x,
		next, usualNext-next, over(lead)-last, over(lead)-usualLast, over(lead)-missed,
		before(days)-now, before(days+1)-now, before(days+2)-now, before(6)-now, week-now,
		before(7)-now-next, before(14)-now-next, before(7)-before(7+days)-next, before(14)-before(14+days)-next,
		over(1), over(1)-(past.Value(o-c)-past.Value(o-c-1)),
		over(2*hour)-overWeekAgo(2*hour), over(6*hour)-overWeekAgo(6*hour), over(12*hour)-overWeekAgo(12*hour), over(18*hour)-overWeekAgo(18*hour),
		over(3*hour)-(past.Value(o-c)-past.Value(o-c-3*hour)), over(9*hour)-(past.Value(o-c)-past.Value(o-c-9*hour)),
	), next, usualNext
}
