package synthetic

import (
	"math"
	"time"
)

// Inflow returns a tropical river's monthly mean flow, near 900 m³/s, from the
// first of start's month in start's location. It floods around February, when
// it is also hardest to forecast, and wet and dry spells last months and years.
func Inflow(seed uint64, start time.Time) *Series {
	spell := newNoise(seed, 6, 0.9, 3)
	climate := newNoise(seed, 7, 0.1, 48)
	date := time.Date(start.Year(), start.Month(), 1, 0, 0, 0, 0, time.UTC)
	return dated(date, start.Location(), 1, 0, func(t time.Time) float64 {
		wet := yearly(t, 30)
		return round(780*math.Exp(0.7*wet+(0.27+0.07*wet)*spell.next()+climate.next()), 1)
	})
}
