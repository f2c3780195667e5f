package calendar

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rickar/cal/v2"

	"github.com/immucast/immucast/models"
)

// holidays marks days, and remembers the marks of one stretch of them.
type holidays struct {
	public []*cal.Holiday
	own    []*cal.Holiday
	first  int64
	cached []models.Marks
}

const (
	cachedDays = 400
	margin     = 16 // days looked at on either side of the stretch
)

func newHolidays(country string, extra []string) (*holidays, error) {
	h := &holidays{}
	if country = strings.ToUpper(country); country != "" {
		if h.public = countries[country]; h.public == nil {
			return nil, fmt.Errorf("unknown holiday code %q; the codes are %s", country, strings.Join(codesLike(country), ", "))
		}
	}
	for _, text := range extra {
		date, err := time.Parse(time.DateOnly, text)
		if err != nil {
			if date, err = time.Parse("01-02", text); err != nil {
				return nil, fmt.Errorf("holiday %q is neither a date such as 2026-05-15 nor a yearly one such as 12-24", text)
			}
		}
		h.own = append(h.own, &cal.Holiday{
			Month: date.Month(), Day: date.Day(), StartYear: date.Year(), EndYear: date.Year(), Func: onItsDate,
		})
	}
	return h, nil
}

// onItsDate leaves 29 February out of other years, rather than moving it.
func onItsDate(h *cal.Holiday, year int) time.Time {
	if t := time.Date(year, h.Month, h.Day, 0, 0, 0, 0, time.UTC); t.Day() == h.Day {
		return t
	}
	return time.Time{}
}

// codesLike lists the states of the code's country, or else all countries.
func codesLike(code string) []string {
	country, _, _ := strings.Cut(code, "-")
	return slices.DeleteFunc(slices.Sorted(maps.Keys(countries)), func(known string) bool {
		if countries[country] != nil {
			return !strings.HasPrefix(known, country)
		}
		return strings.Contains(known, "-")
	})
}

func (h *holidays) marks(day int64) models.Marks {
	if h.public == nil && h.own == nil {
		return 0
	}
	if day < h.first || day >= h.first+int64(len(h.cached)) {
		h.cache(day - 2*margin)
	}
	return h.cached[day-h.first]
}

func (h *holidays) cache(first int64) {
	var off [cachedDays + 2*margin]bool
	christmas := false
	for year := dateOf(first).Year() - 1; year <= dateOf(first+cachedDays).Year()+1; year++ {
		for _, list := range [...][]*cal.Holiday{h.public, h.own} {
			for _, holiday := range list {
				actual, observed := holiday.Calc(year)
				for _, t := range [...]time.Time{actual, observed} {
					// Midnight may not exist in the zone that the library works in.
					t = t.Add(3 * time.Hour)
					christmas = christmas || (t.Month() == time.December && t.Day() == 25)
					if i := localDay(t) - first + margin; 0 <= i && i < int64(len(off)) {
						off[i] = true
					}
				}
			}
		}
	}

	h.first, h.cached = first, h.cached[:0]
	for i := margin; i < margin+cachedDays; i++ {
		date := dateOf(first + int64(i-margin))
		idle := func(days int) bool {
			weekday := date.AddDate(0, 0, days).Weekday()
			return off[i+days] || weekday == time.Saturday || weekday == time.Sunday
		}
		_, month, day := date.Date()
		h.cached = append(h.cached, when(off[i], models.Holiday)|
			when(off[i+1], models.BeforeHoliday)|when(off[i-1], models.AfterHoliday)|
			when(!idle(0) && idle(-1) && idle(1), models.Bridge)|
			when(christmas && (month == time.December && day >= 24 || month == time.January && day <= 2), models.YearEnd))
	}
}

func when(condition bool, mark models.Marks) models.Marks {
	if condition {
		return mark
	}
	return 0
}
