package synthetic

import (
	"math"
	"time"
)

// Price returns a fuel's weekly price, near 2.5, from the Monday of start's
// week in start's location. Its changes have momentum, calm and stormy spells,
// and a weak pull toward a level that follows the harvest.
func Price(seed uint64, start time.Time) *Series {
	change := newNoise(seed, 4, 0.016, 1.4)
	storm := newNoise(seed, 5, 0.35, 15)
	level := 0.0
	y, m, d := start.Date()
	date := time.Date(y, m, d-(int(start.Weekday())+6)%7, 0, 0, 0, 0, time.UTC)
	return dated(date, start.Location(), 0, 7, func(t time.Time) float64 {
		level = 0.985*level + change.next()*math.Exp(storm.next())
		return round(2.5*math.Exp(level+0.04*yearly(t, 60)), 4)
	})
}
