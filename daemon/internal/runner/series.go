// Package runner runs one series: a [Message] goes in, and results come out
// through a [Sink]. It knows nothing of NATS, and no clock decides a result, so
// the same messages give the same results in any replay.
//
// Follow [Series.Handle] for a measurement, and [commands] for all else.
package runner

import (
	"sync"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon/internal/inputs"
	"github.com/immucast/immucast/daemon/internal/view"
	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// Message is a message of the input stream.
type Message struct {
	Series string
	// Body holds measurements, unless Command is set.
	Body    []byte
	Command string
	History bool
	// Station is the name that Series was made from, if another could give the same.
	Station string
	Seq     uint64
	Stored  time.Time
	// Input names the input that the message came for, if this is a [Notice] of it.
	Input       string
	historyFrom time.Time
	// Replayed says that its results are stored already.
	Replayed bool
	// reported counts the points of which that is so, though the rest are not.
	reported int
}

// Series is a forecaster, with what the daemon keeps beside it. One goroutine
// changes it, and any may call the methods in show.go.
type Series struct {
	name string
	settings
	// nextConfig is set while the model has yet to switch to it.
	nextConfig *online.Config
	successor  *successor
	// compacting is the count of readings at which a compaction was last begun.
	compacting int
	// known, if set, is what a rebuild's next point knows of the inputs.
	known online.Known

	// mu guards these against readers.
	mu sync.Mutex
	// model is nil before the first point, and while the state is lost.
	model *online.Series
	memo  memo
	// summary is kept until the next change.
	summary *view.Summary

	// rebuiltFor is the command for which it was last rebuilt, and refusal why
	// that came to nothing, if it did.
	rebuiltFor uint64
	refusal    error
	// unannounced says that it was for a change of config, which sends no forecast.
	unannounced bool
}

// Effect is what handling a message asks of the partition.
type Effect struct {
	// Points counts those taken in, which a snapshot will have to cover.
	Points int
	// Rebuild, if set, has to be learned and installed. The message is not done
	// with: it is then to be handled again.
	Rebuild *Rebuild
	// SaveSoon asks for a snapshot, as a replay would be slow or wrong without.
	SaveSoon bool
	// Forget says that the series is no more.
	Forget bool
	// Compacted is set once an archive is whole.
	Compacted Compacted
}

// New returns a series whose first point is about to come.
func New(name string, block config.Series, shared *inputs.Set, first wire.Point) *Series {
	s := &Series{name: name, settings: newSettings(block, shared)}
	if block.Warmup != nil {
		s.memo.WarmBefore, _ = instants(first, zoneOf(s.config))
	}
	return s
}

// Handle is the path of every message.
func (s *Series) Handle(m *Message, r *Reporter) Effect {
	r.begin(m)
	if !s.admitsStation(m, r) {
		return Effect{}
	}
	s.keepForSuccessor(m)
	if m.Command != "" {
		return s.obey(m, r)
	}
	return s.takePoints(m, r, r.decode(m))
}

// Name is that of the series.
func (s *Series) Name() string { return s.name }

// Blank reports whether the next point would be the model's first.
func (s *Series) Blank() bool { return s.model == nil && s.memo.Failed == "" }

// WarmBefore is set until the history before then has been read from InfluxDB.
func (s *Series) WarmBefore() time.Time { return s.memo.WarmBefore }

// change alters what readers see.
func (s *Series) change(alter func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summary = nil
	alter()
}

// status and brief are those of the model. The caller holds mu.
func (s *Series) status() (online.Status, bool) { return s.ask((*online.Series).Status) }
func (s *Series) brief() (online.Status, bool)  { return s.ask((*online.Series).Brief) }

func (s *Series) ask(question func(*online.Series) online.Status) (status online.Status, ok bool) {
	ok = s.model != nil && guard(func() { status = question(s.model) }) == nil
	return status, ok
}
