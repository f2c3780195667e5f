package models

import "math"

// Add moves on to the period with the given index, which must be later than
// the newest, and records its finite measurement. Skipped periods follow the
// last season's shape, and all since the last measurement are tilted to meet this one.
func (h *History) Add(index int64, raw float64) {
	h.admit(raw)
	joined := h.Observed(0) && index == h.index+1
	if joined {
		h.elapsed = 1
		h.step()
	} else {
		h.moveTo(index)
	}
	h.set(0, raw, true)
	h.bridgeGap()
	h.unseen = 0

	h.count++
	memory := float64(h.setting.Cycle)
	if h.setting.Kind == Load {
		memory *= 7
	}
	h.usual += (math.Abs(raw) - h.usual) / min(float64(h.count), max(memory, 24))
	if joined {
		change := math.Abs(h.Value(0) - h.Value(-1))
		h.scale += (change - h.scale) / min(float64(h.count-1), max(8*memory, 200))
	}
}

// Estimate moves on like Add, for a period whose measurement is not trusted.
// It records the given stand-in, or the last season's shape if that is NaN.
// The history must not be empty.
func (h *History) Estimate(index int64, raw float64) {
	h.moveTo(index)
	if z := h.Encode(raw); !math.IsNaN(z) && !math.IsInf(z, 0) {
		h.set(0, raw, false)
	}
}

// Revise replaces the value of a period that is still held.
func (h *History) Revise(index int64, raw float64) {
	if at := int(index - h.index); -h.length < at && at <= 0 {
		h.admit(raw)
		h.set(at, raw, true)
		h.unseen = min(h.unseen, -at)
		h.edits++
	}
}

// Retract takes back the newest n periods, whose measurements proved false,
// and gives them the last season's shape. The oldest period always stays.
func (h *History) Retract(n int) {
	if n = min(n, h.length-1); n <= 0 {
		return
	}
	cycles, within := h.cyclesInSeason(), h.extent()
	offset := h.Value(-n) - h.seasonal(-n, cycles)
	for at := 1 - n; at <= 0; at++ {
		h.estimate(at, h.seasonal(at, cycles)+offset, within)
	}
	h.unseen = max(h.unseen, n)
	h.edits++
}

// Rescale restates the past at a new level, or in new units, by a positive
// factor. Value stays as it is, so models see no jump and have nothing to unlearn.
func (h *History) Rescale(factor float64) {
	h.gain *= factor
	h.usual *= factor
	for i := range h.raw {
		h.raw[i] *= factor
	}
	h.edits++
}

func (h *History) decode(value float64) float64 { return h.gain * h.scaling.decode(value) }

// estimate records a stand-in. It sets no record, so estimates cannot run away on each other.
func (h *History) estimate(at int, value float64, within extent) {
	i, value := h.place(at), max(within.low, min(value, within.high))
	h.raw[i], h.values[i], h.observed[i] = h.decode(value), value, 0
}

func (h *History) capacity() int { return len(h.raw) - h.setting.Horizon }

func (h *History) set(at int, raw float64, observed bool) {
	i := h.place(at)
	h.raw[i], h.values[i], h.observed[i] = raw, h.Encode(raw), 0
	if observed {
		h.observed[i] = 1
	}
}

// admit changes the transform if raw needs it, and restates the past.
func (h *History) admit(raw float64) {
	if !h.scaling.admit(raw/h.gain, h.usual/h.gain, h.setting.Kind) {
		return
	}
	for at := 0; at > -h.length; at-- {
		h.values[h.place(at)] = h.Encode(h.Raw(at))
	}
	h.hints.clear()
	h.edits++
}

// moveTo advances to index, giving each new period a seasonal estimate. Its
// cost is bounded by the history's length, however long the gap.
func (h *History) moveTo(index int64) {
	if h.length == 0 {
		h.index, h.elapsed = index, 1
		h.setLength(1)
		return
	}
	h.elapsed = int(index - h.index)
	h.unseen += h.elapsed
	season := int64(h.setting.Cycle * max(1, h.cyclesInSeason()))
	if excess := index - h.index - int64(len(h.raw)) - season; excess > 0 {
		h.index += excess / season * season
		h.setLength(h.length)
	}
	offset := h.Value(0) - h.seasonal(0, h.cyclesInSeason())
	cycles, within := h.cyclesInSeason(), h.extent()
	for h.index < index {
		h.step()
		// The offset fades, or a long gap would compound it season after season.
		if cycles > 0 {
			offset *= 1 - 1/float64(h.setting.Cycle)
		}
		h.estimate(0, h.seasonal(0, cycles)+offset, within)
	}
}

func (h *History) step() {
	h.index++
	h.head = h.place(1)
	h.setLength(min(h.length+1, h.capacity()))
	h.hints.advance(h.index)
}

// extent is the least and the greatest value held.
type extent struct{ low, high float64 }

func (h *History) extent() extent {
	e := extent{math.Inf(1), math.Inf(-1)}
	for at := 0; at > -h.length; at-- {
		if z := h.Value(at); z < e.low || z > e.high {
			e.low, e.high = min(e.low, z), max(e.high, z)
		}
	}
	return e
}

// bridgeGap tilts the estimated periods so that they lead up to the newest.
func (h *History) bridgeGap() {
	skipped := min(h.unseen, h.length) - 1
	if skipped <= 0 {
		return
	}
	h.edits++
	cycles, within := h.cyclesInSeason(), h.extent()
	miss := h.Value(0) - h.Value(-1) - (h.seasonal(0, cycles) - h.seasonal(-1, cycles))
	for at := -skipped; at < 0; at++ {
		h.estimate(at, h.Value(at)+miss*float64(h.unseen+at)/float64(h.unseen), within)
	}
}

// cyclesInSeason is how many cycles back an estimate looks, or 0 for none.
func (h *History) cyclesInSeason() int {
	switch cycle := h.setting.Cycle; {
	case h.setting.Kind == Price || h.length < cycle+cycle/8+3:
		return 0
	case h.setting.Kind == Load && h.length > 8*cycle:
		return 7
	}
	return 1
}

func (h *History) seasonal(at, cycles int) float64 {
	if cycles == 0 {
		return 0
	}
	then := h.CyclesBefore(at, cycles)
	if period := h.Period(at); cycles == 7 && period.DayType() != h.Period(then).DayType() {
		if period.Has(Holiday) { // the Sunday before
			then = h.CyclesBefore(at, 1+period.Weekday())
		} else if h.length > 15*h.setting.Cycle {
			then = h.CyclesBefore(at, 14)
		}
	}
	return h.Value(min(at-1, then))
}
