package runner

import (
	"time"

	"github.com/immucast/immucast/stream/wire"
)

// awaitsMerge reports whether a point is more of the old history that a merge
// will take in. A young series would take a run of it for its true beginning.
func (s *Series) awaitsMerge(point wire.Point) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.memo.Unmerged {
		return false
	}
	status, _ := s.brief()
	at, _ := instants(point, status.Last.Location())
	return at.Before(status.Last)
}

func (s *Series) merge(m *Message, _ *Reporter) Effect {
	if (s.memo.Unmerged || s.memo.InputsUnmerged) && s.memo.Failed == "" {
		return Effect{Rebuild: s.NewRebuild(m.Seq)}
	}
	return Effect{}
}

func (s *Series) warmed(m *Message, r *Reporter) Effect {
	s.change(func() { s.memo.WarmBefore = time.Time{} })
	return s.merge(m, r)
}

func (p *plan) merge(m *Message) { p.sortAt(m.Seq) }
