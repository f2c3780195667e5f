package runner

import (
	"cmp"
	"slices"
	"time"

	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// Summary is the series at a glance.
func (s *Series) Summary() view.Summary {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.asOfNow(s.summarize())
}

// Brief is as much of Summary as [online.Series.Brief] knows, which is cheap enough to ask of a whole fleet.
func (s *Series) Brief() view.Summary {
	s.mu.Lock()
	defer s.mu.Unlock()
	if status, ok := s.brief(); ok {
		return s.asOfNow(view.NewSummary(s.name, status, s.silences()...))
	}
	return s.asOfNow(s.summarize())
}

// Detail is the series in full.
func (s *Series) Detail() view.Detail {
	s.mu.Lock()
	defer s.mu.Unlock()
	status, ok := s.status()
	if !ok {
		return view.Detail{Summary: s.asOfNow(s.summarize())}
	}
	var learned []online.Explanation
	_ = guard(func() { learned = s.model.Explain() }) // the page does without
	d := view.NewDetail(s.name, status, learned, s.silences()...)
	d.Summary = s.asOfNow(s.summarize())
	_ = guard(func() { d.ShowInputs(s.model) })
	return d
}

// asOfNow adds what depends on the clock.
func (s *Series) asOfNow(sum view.Summary) view.Summary {
	if !s.memo.Live {
		sum.OnlyHistory(time.Now())
	}
	return sum
}

// AppendAlerts adds the notified alerts that are firing, and their recent changes.
func (s *Series) AppendAlerts(firing, recent []wire.AlertMessage) (_, _ []wire.AlertMessage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append(firing, s.memo.Firing...), append(recent, s.memo.Recent...)
}

// Release frees the model of a series that has stopped, and keeps its summary.
func (s *Series) Release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summarize()
	s.model = nil
}

func (s *Series) summarize() view.Summary {
	if s.summary == nil {
		if status, ok := s.status(); ok {
			s.summary = new(view.NewSummary(s.name, status, s.silences()...))
		} else {
			s.summary = new(view.FailedSummary(s.name, cmp.Or(s.memo.Failed, "it is being rebuilt from its retained measurements")))
		}
		s.summary.Labels, s.summary.Station = s.labels.Map(), s.ownName()
	}
	return *s.summary
}

func (s *Series) silences() []wire.AlertMessage {
	if i := slices.IndexFunc(s.memo.Firing, isSilence); i >= 0 {
		return s.memo.Firing[i : i+1]
	}
	return nil
}
