package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

const (
	// patternUnit is how many steps of 8 bits make 1.
	patternUnit = 24
	// Days are remembered for a year, in blocks of hours.
	daysKept, blockHours = 366, 4
	dayRadius            = 0.45
)

// pattern describes a moment: the inputs, the season, the state of the series.
type pattern [7]int8

func newPattern(values ...float32) (p pattern) {
	for i, v := range values {
		p[i] = quantise(v)
	}
	return p
}

func quantise(v float32) int8 { return int8(math.RoundToEven(float64(num.Clamp(v*patternUnit, 127)))) }

// antibody is a moment, and how a regression missed then.
type antibody struct {
	pattern pattern
	miss    int8
}

// memory is an immune memory of what a regression cannot learn: it recalls how
// that missed at moments like this one. The oldest antibody dies when it is full.
type memory struct {
	antibodies []antibody
	oldest     int
}

func (m *memory) remember(p pattern, miss float64, size int) {
	a := antibody{p, quantise(float32(miss))}
	if len(m.antibodies) < size {
		m.antibodies = append(m.antibodies, a)
		return
	}
	m.antibodies[m.oldest], m.oldest = a, (m.oldest+1)%size
}

// recall averages the misses by affinity, (1 + d²/r²)⁻⁴. A miss of 0 has the weight prior.
func (m *memory) recall(p pattern, radius, prior float32) float32 {
	sum, total, scale := float32(0), prior, 1/(radius*radius*patternUnit*patternUnit)
	for i := range m.antibodies {
		a, d := &m.antibodies[i], int32(0)
		for j, own := range a.pattern {
			off := int32(own) - int32(p[j])
			d += off * off
		}
		affinity := 1 / (1 + float32(d)*scale)
		affinity *= affinity
		affinity *= affinity
		sum, total = sum+affinity*float32(a.miss), total+affinity
	}
	return sum / total / patternUnit
}

func (m *memory) state(c *models.Codec, size int) {
	state.Resize(c, &m.antibodies, size)
	state.Records(c, m.antibodies)
	c.Bounded(&m.oldest, 0, max(0, len(m.antibodies)-1))
}

// similarDays is a memory for each block of hours, of days with similar inputs.
// It recalls once for each hour, and again only if that hour's pattern changes.
type similarDays struct {
	perHour  int
	blocks   [24 / blockHours]memory
	recalled []recalled // a ring, by hour
}

type recalled struct {
	hour    int32
	miss    float32
	pattern pattern
	made    uint8
}

func newSimilarDays(s models.Setting) similarDays {
	d := similarDays{perHour: s.Cycle / 24, recalled: make([]recalled, 24*(s.Horizon/s.Cycle+2)+8)}
	for i := range d.blocks {
		d.blocks[i].antibodies = make([]antibody, 0, daysKept)
	}
	return d
}

func (d *similarDays) startsHour(p models.Period) bool { return int(p.Slot)%d.perHour == 0 }

// wants reports whether a period is the one to remember of its block. The hours take turns.
func (d *similarDays) wants(p models.Period) bool {
	return d.startsHour(p) && int(p.Slot)/d.perHour%blockHours == num.RingPlace(int64(p.Day), blockHours)
}

func (d *similarDays) block(p models.Period) *memory {
	return &d.blocks[int(p.Slot)/d.perHour/blockHours]
}

func (d *similarDays) slot(p models.Period) (r *recalled, hour int32) {
	hour = 24*p.Day + int32(int(p.Slot)/d.perHour)
	return &d.recalled[num.RingPlace(int64(hour), len(d.recalled))], hour
}

// recall looks for days like the one of a period that starts an hour.
func (d *similarDays) recall(p models.Period, now pattern) {
	if r, hour := d.slot(p); r.made == 0 || r.hour != hour || r.pattern != now {
		*r = recalled{hour, d.block(p).recall(now, dayRadius, 0.02), now, 1}
	}
}

// miss is what was last recalled for a period's hour.
func (d *similarDays) miss(p models.Period) float32 {
	if r, hour := d.slot(p); r.hour == hour {
		return r.miss
	}
	return 0
}

func (d *similarDays) State(c *models.Codec) {
	for i := range d.blocks {
		d.blocks[i].state(c, daysKept)
	}
	state.Records(c, d.recalled)
}
