package partition

import (
	"maps"
	"slices"

	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/stream/wire"
)

func (pool *Pool) partitions() []*partition {
	pool.mu.Lock()
	defer pool.mu.Unlock()
	return slices.Collect(maps.Values(pool.loaded))
}

// find returns the series that is named, or all if name is empty.
func (pool *Pool) find(name string) (found []*series) {
	for _, p := range pool.partitions() {
		p.mu.RLock()
		if name == "" {
			found = slices.AppendSeq(found, maps.Values(p.series))
		} else if s := p.series[name]; s != nil {
			found = append(found, s)
		}
		p.mu.RUnlock()
	}
	return found
}

// Summaries describes this daemon's series.
func (pool *Pool) Summaries() (all []view.Summary) {
	for _, s := range pool.find("") {
		all = append(all, s.Summary())
	}
	return all
}

// Briefs tells the state, alerts and input faults of this daemon's series.
func (pool *Pool) Briefs(yield func(view.Summary) bool) {
	for _, s := range pool.find("") {
		if !yield(s.Brief()) {
			return
		}
	}
}

// Detail describes a series, or is nil if this daemon does not run it.
func (pool *Pool) Detail(name string) *view.Detail {
	if found := pool.find(name); len(found) > 0 {
		return new(found[0].Detail())
	}
	return nil
}

// Alerts returns the notified alerts that are firing, and recent changes, of
// one series or of all if name is empty.
func (pool *Pool) Alerts(name string) (firing, recent []wire.AlertMessage) {
	for _, s := range pool.find(name) {
		firing, recent = s.AppendAlerts(firing, recent)
	}
	return firing, recent
}

// Lag is the input that waits in this daemon's partitions.
func (pool *Pool) Lag() view.Lag { return pool.Health(nil).Lag }
