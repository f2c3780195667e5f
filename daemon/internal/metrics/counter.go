package metrics

import (
	"maps"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

const (
	// maxValues bounds a label's values. Further ones are counted as other.
	maxValues = 32
	other     = "other"
)

// word is the form of a label's value. It keeps out sentences, which may quote
// a message.
var word = regexp.MustCompile(`^[a-z][a-z0-9_ -]{0,31}$`)

// counter has one label, with a bounded number of values.
type counter struct {
	vec *prometheus.CounterVec
	// known is replaced, never changed, so that reading it needs no lock.
	known  atomic.Pointer[map[string]prometheus.Counter]
	adding sync.Mutex
}

func newCounter(with promauto.Factory, name, help, label string, values ...string) *counter {
	c := &counter{vec: with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})}
	c.known.Store(&map[string]prometheus.Counter{})
	for _, value := range values {
		c.admit(value)
	}
	return c
}

func (c *counter) add(value string, n int) {
	child, ok := (*c.known.Load())[value]
	if !ok {
		child = c.admit(value)
	}
	child.Add(float64(n))
}

func (c *counter) admit(value string) prometheus.Counter {
	c.adding.Lock()
	defer c.adding.Unlock()
	known := *c.known.Load()
	if child, ok := known[value]; ok {
		return child
	}
	if len(known) >= maxValues || !word.MatchString(value) {
		return c.vec.WithLabelValues(other)
	}
	known = maps.Clone(known)
	known[value] = c.vec.WithLabelValues(value)
	c.known.Store(&known)
	return known[value]
}
