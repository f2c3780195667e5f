package runner

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// maxRecent is how many changes of its alerts a series keeps for the dashboard.
const maxRecent = 16

const stampLayout = "2006-01-02 15:04 MST"

var unknown = wire.Number(math.NaN())

// alertChanges returns what to say of the model's alerts. The caller holds mu.
func (s *Series) alertChanges(result *online.Result, seq uint64) (changes []wire.AlertMessage) {
	for _, a := range result.Alerts {
		m := view.NewAlert(s.name, s.config.Unit, a)
		m.InputSeq = seq
		changes = append(changes, s.note(m))
	}
	if len(s.memo.Firing) > 0 {
		changes = append(changes, s.resolveForgotten(s.model.Brief(), seq)...)
	}
	return changes
}

// resolveForgotten ends the notified alerts that the model knows nothing of,
// as it may not after it was rebuilt, and tells of the overloads that only it knows.
func (s *Series) resolveForgotten(status online.Status, seq uint64) (changes []wire.AlertMessage) {
	for _, told := range slices.Clone(s.memo.Firing) {
		if !isSilence(told) && !slices.ContainsFunc(status.Alerts, func(a online.Alert) bool { return a.ID == told.ID }) {
			changes = append(changes, s.resolve(told, status.Last, seq, cmp.Or(s.unwanted(told), "the series was relearned")))
		}
	}
	for _, a := range status.Alerts {
		if a.Kind == "limit" && !a.Quiet && !slices.ContainsFunc(s.memo.Firing, func(told wire.AlertMessage) bool { return told.ID == a.ID }) {
			m := view.NewAlert(s.name, s.config.Unit, a)
			m.InputSeq = seq
			changes = append(changes, s.note(m))
		}
	}
	return changes
}

// resolveAll ends every notified alert, at the time that a message was stored.
func (s *Series) resolveAll(m *Message, why string) (changes []wire.AlertMessage) {
	for _, told := range slices.Clone(s.memo.Firing) {
		changes = append(changes, s.resolve(told, m.Stored.In(told.Since.Location()), m.Seq, why))
	}
	return changes
}

func (s *Series) resolve(m wire.AlertMessage, at time.Time, seq uint64, why string) wire.AlertMessage {
	m.State, m.At, m.InputSeq = wire.Resolved, at, seq
	m.Text = fmt.Sprintf("%s: %s resolved at %s: %s", s.name, m.Kind, at.Format(stampLayout), why)
	return s.note(m)
}

// note decides whether a change notifies anybody, and remembers it if so.
// Whoever heard of an incident hears of its end, and nobody else does.
func (s *Series) note(m wire.AlertMessage) wire.AlertMessage {
	before := len(s.memo.Firing)
	if m.Labels, m.Station = s.labels, s.ownName(); m.Station != "" {
		m.Text = m.Station + strings.TrimPrefix(m.Text, s.name)
	}
	if i := slices.IndexFunc(s.memo.Firing, func(told wire.AlertMessage) bool { return told.ID == m.ID }); i >= 0 {
		m.Labels = s.memo.Firing[i].Labels // Alertmanager knows an alert by them
	}
	s.memo.Firing = slices.DeleteFunc(s.memo.Firing, func(told wire.AlertMessage) bool { return told.ID == m.ID })
	told := len(s.memo.Firing) < before
	if m.History = !told && (m.History || m.State == wire.Resolved); m.History {
		return m
	}
	if m.State == wire.Firing {
		s.memo.Firing = append(s.memo.Firing, m)
	}
	s.memo.Recent = append(slices.Delete(s.memo.Recent, 0, max(0, len(s.memo.Recent)+1-maxRecent)), m)
	return m
}
