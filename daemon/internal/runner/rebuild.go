package runner

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// Rebuild makes a series anew from its retained messages. It shares nothing with
// the series, so it can be learned in the background.
type Rebuild struct {
	// Through is the newest message that it takes in.
	Through uint64
	// Forgetful says that the record of notified alerts must be rebuilt too.
	Forgetful bool
	// Forgotten is where an earlier series of its name ended.
	Forgotten uint64

	name string
	settings
	skip     []pointID
	excluded []online.Span
	// sorts is set for a successor, and switches once its command has come.
	sorts, switches bool
	station         string
	resampled       uint64
	// retention is set for a compaction, which makes an archive and no series.
	retention time.Duration
	archive   []string
	replaced  []uint64

	built  *Series
	points int
	err    error
}

// NewRebuild returns a rebuild of the series from its messages up to a sequence.
func (s *Series) NewRebuild(through uint64) *Rebuild {
	return &Rebuild{
		Through: through, name: s.name, settings: s.wanted(), excluded: s.memo.Excluded, skip: slices.Clone(s.memo.Skip),
		station: s.memo.Station, resampled: min(s.memo.Resampled, through),
	}
}

// Learn works through the series' retained messages, leaving out the points
// that make it panic.
func (job *Rebuild) Learn(ctx context.Context, retained []Message, named *RetainedInputs) {
	p := newPlan(nil, zoneOf(job.config), job.Through, job.excluded...)
	if job.Compacts() {
		job.replaced = sequencesOf(retained)
	}
	retained, job.station = ofOneStation(named.mergeInto(retained, job), job.station)
	p.add(p.startFrom(newestArchive(retained, job.Forgotten), retained))
	if job.Compacts() {
		job.compact(p)
		return
	}
	if job.sorts {
		p.sortAt(job.Through)
		p.refusal = nil // that was answered in its time
	}
	p.sortAt(job.resampled)
	p.sort()
	p.resample(job.config, job.resampled)
	for {
		s := &Series{name: job.name, settings: job.settings, memo: memo{Skip: job.skip, Excluded: p.excluded, Station: job.station, Resampled: job.resampled}}
		p.resumed = false
		if s.model, job.err = online.New(job.name, job.config); job.err != nil {
			return
		}
		s.model.Exclude(p.excluded)
		s.useInputs(named.Set)
		var culprit pointID
		if culprit, job.err = s.follow(ctx, p); job.err == nil {
			s.useInputs(nil) // which would keep all their runs in memory
			job.built, job.points, job.err = s, len(p.steps), p.refusal
			return
		}
		if len(job.skip) >= maxSkipped || ctx.Err() != nil {
			return
		}
		job.skip = append(job.skip, culprit)
	}
}

// follow takes the steps of a plan, and names the point at which it fails.
func (s *Series) follow(ctx context.Context, p *plan) (culprit pointID, err error) {
	var r Reporter // every message is marked as replayed, so it reports nothing
	for i, st := range p.steps {
		p.resume(s.model.Periods(), s.config, &st)
		s.known = online.Known{Seq: max(st.known, 1), HistorySeq: p.sortedThrough}
		if r.begin(st.in); !st.isPoint() {
			commands[st.in.Command].run(s, st.in, &r)
		} else if err := cmp.Or(ctx.Err(), s.measure(&r, st.index, st.point)); err != nil {
			return pointID{st.in.Seq, st.index}, err
		}
		if i < p.sorted {
			s.memo.Unmerged = false
		}
	}
	p.resume(s.model.Periods(), s.config, nil)
	return culprit, nil
}

// Install puts what a rebuild has learned in the series' place.
func (s *Series) Install(job *Rebuild, r *Reporter) {
	s.rebuiltFor, s.refusal = job.Through, job.err
	s.unannounced = job.switches && !s.memo.InputsUnmerged
	switch {
	case job.built == nil:
		s.giveUp(r, job.err)
	case job.switches && s.nextConfig == nil && warm(s.model) && !warm(job.built.model):
		// Too little is retained: its own past is worth more than the inputs' history.
		s.change(func() { s.memo.InputsUnmerged, s.successor, s.unannounced = false, nil, true })
	case job.err == nil || s.model == nil:
		s.change(func() {
			fresh := job.built.memo
			if fresh.WarmBefore = s.memo.WarmBefore; !job.Forgetful {
				fresh.Firing, fresh.Recent = s.memo.Firing, s.memo.Recent
			}
			s.model, s.memo = job.built.model, fresh
			s.config, s.nextConfig, s.successor = job.config, nil, nil
			s.compacting = 0
			s.useInputs(s.inputs)
		})
		r.Log.Info("series rebuilt from its retained measurements", "series", s.name, "points", job.points)
	}
}

func warm(model *online.Series) (warm bool) {
	return guard(func() { warm = !model.Brief().WarmingUp }) == nil && warm
}

// announce answers the command for which the series was rebuilt: with the
// forecast that it now makes, or with why it was not.
func (s *Series) announce(r *Reporter) {
	if s.refusal != nil {
		r.refuse(reasonCommand, s.refusal.Error(), r.in.Body)
		return
	}
	var status online.Status
	var changes []wire.AlertMessage
	s.change(func() {
		status, _ = s.status()
		changes = s.resolveForgotten(status, r.in.Seq)
	})
	if !s.unannounced || s.rebuiltFor != r.in.Seq {
		m := s.curveMessage(r, status)
		m.Relearned = true
		r.forecast(m)
	}
	r.alerts(changes)
}
