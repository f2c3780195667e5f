package immune

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
)

const (
	// maturation is how far the antibodies that recognised a day move toward
	// it, shared among them by affinity.
	maturation = 0.15
	// useFading is what a day leaves of an antibody's record of use.
	useFading = 0.998
	// protectedDays protects an antibody that has not had its season again yet.
	protectedDays = 30.0
	// rareWorth favours holidays and the like, which come seldom but matter.
	rareWorth = 3.0
	// resolution is how many steps of 8 bits a strip's largest change takes.
	resolution = 120
	// maxChange keeps squared changes well inside 32 bits.
	maxChange = 1e12
)

// repertoire holds the antibodies of a dayMemory. Each is a strip of changes
// by local time: the day before, its own day, and as many days after as the
// horizon needs. Strips are stored column by column in 8 bits, so that one
// period's comparison with all of them reads a single short run of memory.
type repertoire struct {
	size, cycle, span int // span is in days
	count             int
	scale             float64 // the usual change when the first day was stored
	changes           []int8
	unit              []float32       // what 1 stands for in each strip, in scales
	dates             []models.Period // span for each strip
	known             []uint8         // how many days of each strip have been seen
	use               []float32       // fading sum of the weight that each was given
	latest            []float64       // scratch: yesterday's and today's changes
}

func newRepertoire(size, cycle, span int) *repertoire {
	return &repertoire{
		size: size, cycle: cycle, span: span, scale: 1, changes: make([]int8, size*cycle*span),
		unit: make([]float32, size), dates: make([]models.Period, size*span), known: make([]uint8, size),
		use: make([]float32, size), latest: make([]float64, 2*cycle),
	}
}

func (r *repertoire) date(strip, day int) models.Period { return r.dates[strip*r.span+day] }

func (r *repertoire) column(column int) []int8 {
	return r.changes[column*r.size:][:kernel.Pad(r.count)]
}

func (r *repertoire) at(strip, column int) float64 {
	return float64(r.changes[column*r.size+strip]) * float64(r.unit[strip]) * r.scale
}

// set stores a change, rounded up from the given fraction of a step on.
func (r *repertoire) set(strip, column int, change, fraction float64) {
	steps := math.Ceil(change/(float64(r.unit[strip])*r.scale) - fraction)
	r.changes[column*r.size+strip] = int8(num.Clamp(steps, math.MaxInt8))
}

// mature moves a strip's first two days toward the latest. Most moves are far less than
// a step, so each is made with that chance, drawn from the golden ratio's multiples.
func (r *repertoire) mature(strip int, share float64, day int32) {
	draw := uint32(day)*2246822519 + uint32(strip)*3266489917
	for column, change := range r.latest {
		old := r.at(strip, column)
		draw += 2654435769
		r.set(strip, column, old+share*(change-old), (float64(draw)+0.5)/(1<<32))
	}
}

// makeRoom gives a strip steps that are large enough for a change.
func (r *repertoire) makeRoom(strip int, largest float64) {
	unit := float32(min(largest/r.scale, maxChange) / resolution)
	if unit*resolution <= r.unit[strip]*math.MaxInt8 {
		return
	}
	for i := strip; i < len(r.changes); i += r.size {
		r.changes[i] = int8(math.RoundToEven(float64(float32(r.changes[i]) * (r.unit[strip] / unit))))
	}
	r.unit[strip] = unit
}

// change is the strips' weighted mean change over n columns, or NaN if there
// are no strips.
func (r *repertoire) change(strips recalls, first, n int) float64 {
	if len(strips) == 0 {
		return math.NaN()
	}
	var mean float32
	for _, s := range strips {
		steps := 0
		for i := max(0, first)*r.size + s.antibody; i < (first+n)*r.size; i += r.size {
			steps += int(r.changes[i])
		}
		mean += s.weight * float32(steps) * r.unit[s.antibody]
	}
	return float64(mean) * r.scale
}

// changeAt is change over one column.
func (r *repertoire) changeAt(strips recalls, column int) float64 {
	if len(strips) == 0 {
		return math.NaN()
	}
	var mean float32
	steps := r.changes[column*r.size:][:r.size]
	for _, s := range strips {
		mean += s.weight * float32(steps[s.antibody]) * r.unit[s.antibody]
	}
	return float64(mean) * r.scale
}

// remember takes the day that has just ended, if nearly all of it was measured.
func (r *repertoire) remember(past *models.History, recognised recalls) {
	today, largest, observed := past.Period(0), past.Scale(), 0
	clear(r.latest)
	at := 0
	for ; at > -past.Len() && past.Period(at).Day >= today.Day-1; at-- {
		p, change := past.Period(at), past.Value(at)-past.Value(at-1)
		r.latest[int(min(1, p.Day-today.Day+1))*r.cycle+int(p.Slot)] = change
		largest = max(largest, math.Abs(change))
		if p.Day == today.Day && past.Observed(at) {
			observed++
		}
	}
	if observed < r.cycle*7/8 {
		return
	}
	if r.count == 0 {
		r.scale = max(past.Scale(), 1e-3*math.Abs(past.Value(0)), 1e-6)
	}

	for strip := range r.count {
		r.use[strip] *= useFading
		if day := int(r.known[strip]); day < r.span && r.date(strip, day-1).Day == today.Day-1 {
			r.makeRoom(strip, largest)
			r.extend(strip, today, r.latest[r.cycle:])
		}
	}
	for _, s := range recognised {
		r.mature(s.antibody, maturation*float64(s.weight), today.Day)
	}
	strip := r.stripToReuse(today)
	r.unit[strip], r.known[strip], r.use[strip] = 0, 0, 0
	r.makeRoom(strip, largest)
	r.extend(strip, past.Period(at+1), r.latest[:r.cycle])
	r.extend(strip, today, r.latest[r.cycle:])
}

// extend adds a day to a strip, and repeats it for the days still to come.
func (r *repertoire) extend(strip int, date models.Period, changes []float64) {
	first := int(r.known[strip])
	r.dates[strip*r.span+first] = date
	r.known[strip]++
	for day := first; day < r.span; day++ {
		for slot, change := range changes {
			r.set(strip, day*r.cycle+slot, change, 0.5)
		}
	}
}

// stripToReuse returns a free strip, or else the one that is least worth keeping.
func (r *repertoire) stripToReuse(today models.Period) int {
	if r.count < r.size {
		r.count++
		return r.count - 1
	}
	weakest, least := 0, math.Inf(1)
	for strip, use := range r.use {
		date := r.date(strip, 1)
		worth := float64(use)/float64(r.cycle) + protectedDays/float64(1+today.Day-date.Day)
		if date.Has(models.Holiday | models.Bridge | models.YearEnd | models.AfterHoliday) {
			worth *= rareWorth
		}
		if worth < least {
			weakest, least = strip, worth
		}
	}
	return weakest
}
