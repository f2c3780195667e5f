package models

import (
	"sync"
	"unique"
	"unsafe"

	"github.com/immucast/immucast/internal/num"
)

// stretchStep is how many periods a history moves on before it needs a new stretch.
const stretchStep = 512

// stretch describes consecutive periods. Histories on one calendar ask for equal
// stretches, and so a fleet holds each once, and finds it in the processor's cache.
type stretch struct {
	first   int64
	periods []Period
	shared  unique.Handle[string]
}

var stretchScratch = sync.Pool{New: func() any { return new([]Period) }}

// setLength follows every change of the index or the length.
func (h *History) setLength(length int) {
	if h.length, h.oldest, h.periods = length, min(0, 1-length), nil; length == 0 {
		return
	}
	oldest, end := h.index+int64(h.oldest), h.index+int64(h.setting.Horizon)+1
	if s := &h.stretch; oldest < s.first || end > s.first+int64(len(s.periods)) {
		since := int64(num.RingPlace(h.index, stretchStep))
		*s = s.moved(h.calendar, oldest-since, end-since+stretchStep)
	}
	h.periods = h.stretch.periods[oldest-h.stretch.first : end-h.stretch.first]
}

// moved returns the stretch from first up to end.
func (s *stretch) moved(calendar Calendar, first, end int64) stretch {
	scratch := stretchScratch.Get().(*[]Period)
	defer stretchScratch.Put(scratch)
	periods := (*scratch)[:0]
	if known := first - s.first; 0 <= known && known < int64(len(s.periods)) {
		periods = append(periods, s.periods[known:min(int64(len(s.periods)), end-s.first)]...)
	}
	for index := first + int64(len(periods)); index < end; index++ {
		periods = append(periods, calendar(index))
	}
	*scratch = periods
	shared := unique.Make(unsafe.String((*byte)(unsafe.Pointer(&periods[0])), len(periods)*int(unsafe.Sizeof(Period{}))))
	return stretch{first, unsafe.Slice((*Period)(unsafe.Pointer(unsafe.StringData(shared.Value()))), len(periods)), shared}
}
