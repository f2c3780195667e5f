package jetstream

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	js "github.com/nats-io/nats.go/jetstream"
)

// misnamedSubjects are input subjects whose series' name has a dot. They pass
// through the feed stream, to be rejected with a reason.
const misnamedSubjects = InputSubject + "*.>"

// Capture makes the feed stream take in some subjects, and no others. Where
// another stream holds a subject already, it is copied from there.
func (c *Conn) Capture(ctx context.Context, subjects []string) error {
	info, err := c.info(ctx, feedStream)
	if err != nil {
		return err
	}
	want := info.Config
	want.Subjects, want.Sources = []string{misnamedSubjects}, nil
	for _, subject := range widest(subjects) {
		holder, err := c.main.StreamNameBySubject(ctx, subject)
		switch {
		case errors.Is(err, js.ErrStreamNotFound) || holder == feedStream:
			want.Subjects = append(want.Subjects, subject)
		case err != nil:
			return err
		default:
			want.Sources = append(want.Sources, &js.StreamSource{Name: holder, FilterSubject: subject})
		}
	}
	if reflect.DeepEqual(want, info.Config) {
		return nil
	}
	_, err = c.main.UpdateStream(ctx, want)
	if hasCode(err, server.JSStreamInvalidConfigF) || hasCode(err, server.JSStreamSubjectOverlapErr) {
		return fmt.Errorf("%w: the [[source]] subjects: %w", ErrUnusable, err)
	}
	return err
}

// widest drops the subjects that others cover, since a stream's may not overlap.
func widest(subjects []string) []string {
	all := slices.Compact(slices.Sorted(slices.Values(subjects)))
	return slices.DeleteFunc(slices.Clone(all), func(subject string) bool {
		return subject == "" || slices.ContainsFunc(all, func(other string) bool {
			return other != subject && server.SubjectMatchesFilter(subject, other)
		})
	})
}

// Relay passes each message of the feed stream to route, and removes it once
// what route sent is stored. What is sent for a message gets the same ids each
// time, so the server drops it if a crash makes it happen twice. Relay returns
// on any error, to be called again.
func (c *Conn) Relay(ctx context.Context, route func(s *Sender, subject string, body []byte, stored time.Time) error) error {
	sender := c.NewSender()
	for count := 0; ; {
		err := c.read(ctx, selection{via: c.main, stream: feedStream}, 1, idleAfter, func(m stored) error {
			sender.prefix, sender.count = "feed-"+strconv.FormatUint(m.Seq, 10)+"-"+strconv.FormatInt(m.Stored.UnixNano(), 36), 0
			if err := route(sender, m.Subject(), m.Data(), m.Stored); err != nil {
				return err
			}
			if count++; m.pending > 0 && count%pullMessages != 0 {
				return nil
			}
			if err := sender.Flush(ctx); err != nil {
				return err
			}
			return c.purge(ctx, feedStream, "", m.Seq+1)
		})
		if !errors.Is(err, errQuiet) {
			return err
		}
	}
}
