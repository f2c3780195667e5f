package partition

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/jetstream"
	"github.com/immucast/immucast/stream/wire"
)

var errNothingRetained = errors.New("no measurement is retained from that time on, so the series stays as it is")

// step is a retained point, or a command if its message holds one.
type step struct {
	in    *jetstream.Input
	index int
	point wire.Point
	// at orders the points.
	at time.Time
}

// learn returns the series that retained input leads to, leaving out the
// points that make it panic. With errNothingRetained it is still usable.
func (job *rebuild) learn(ctx context.Context, inputs []jetstream.Input) (*series, error) {
	steps, refusal := plan(inputs, zoneOf(job.config), job.through)
	for {
		model, err := online.New(job.name, job.config)
		if err != nil {
			return nil, err
		}
		s := &series{name: job.name, config: job.config, model: model, memo: memo{Skip: job.skip}}
		culprit, err := s.replay(ctx, steps)
		if err == nil {
			return s, refusal
		}
		if len(job.skip) >= maxSkipped || ctx.Err() != nil {
			return nil, err
		}
		job.skip = append(job.skip, culprit)
	}
}

func (s *series) replay(ctx context.Context, steps []step) (culprit pointID, err error) {
	r := &reporter{muted: true}
	for _, st := range steps {
		switch r.in = *st.in; r.in.Command {
		case "":
			if err := cmp.Or(ctx.Err(), s.measure(r, st.index, st.point)); err != nil {
				return pointID{r.in.Seq, st.index}, err
			}
			s.unsaved.points++
		case jetstream.Overdue:
			s.overdue(r)
		default:
			s.memo.Unmerged = false
		}
	}
	return culprit, nil
}

// plan lists what a series is to be given. Up to the last Relearn or Merge,
// that is its points in order of time, the last value for each. After it, it
// is the messages as they came, which leads to the very state that they did
// before. The error concerns the command at the sequence asked.
func plan(inputs []jetstream.Input, zone *time.Location, asked uint64) (steps []step, refusal error) {
	var since time.Time // of the last Relearn, which a later Merge keeps to
	var relearned uint64
	var all []step
	var sorted int // how many of all lie before the last command that sorts
	var points []wire.Point
	var previous time.Time
	for i := range inputs {
		switch in := &inputs[i]; in.Command {
		case "":
			points, _ = wire.Decode(points[:0], in.Body, in.Stored)
			for index, point := range points {
				// A reading of the repeated autumn hour is its second pass once the first is past.
				at, second := instants(point, zone)
				if !at.After(previous) && second.After(previous) {
					at = second
				}
				all, previous = append(all, step{in, index, point, at}), at
			}
		case jetstream.Overdue:
			all = append(all, step{in: in})
		case jetstream.Merge, jetstream.Warmed:
			all = append(all, step{in: in})
			sorted = len(all)
		case jetstream.Relearn:
			from, err := jetstream.ParseFrom(string(in.Body), zone)
			if err == nil && slices.ContainsFunc(all, func(st step) bool { return st.in.Command == "" && !st.at.Before(from) }) {
				all = append(all, step{in: in})
				sorted, since, relearned = len(all), from, in.Seq
			} else if in.Seq == asked {
				refusal = errNothingRetained
			}
		}
	}
	if sorted == 0 {
		return all, refusal
	}
	steps = slices.DeleteFunc(slices.Clone(all[:sorted]), func(st step) bool {
		return st.in.Command != "" || st.in.Seq < relearned && st.at.Before(since)
	})
	slices.Reverse(steps) // so that the last value for a time is the one kept
	slices.SortStableFunc(steps, func(a, b step) int { return a.at.Compare(b.at) })
	steps = slices.CompactFunc(steps, func(a, b step) bool { return a.at.Equal(b.at) })
	return append(steps, all[sorted-1:]...), refusal
}

// instants returns the moments that a point's stamp can mean. They differ only
// for a local time in the hour that the clocks repeat.
func instants(point wire.Point, zone *time.Location) (first, second time.Time) {
	if !point.Local {
		return point.Time, point.Time
	}
	year, month, day := point.Time.Date()
	hour, minute, sec := point.Time.Clock()
	first = time.Date(year, month, day, hour, minute, sec, point.Time.Nanosecond(), zone)
	second = first
	for _, shift := range []time.Duration{-time.Hour, -time.Hour / 2, time.Hour / 2, time.Hour} {
		if other := first.Add(shift); other.Hour() == hour && other.Minute() == minute {
			if shift < 0 {
				return other, second
			}
			return first, other
		}
	}
	return first, second
}

func zoneOf(c online.Config) *time.Location {
	zone, err := time.LoadLocation(c.Timezone)
	if err != nil {
		return time.UTC
	}
	return zone
}
