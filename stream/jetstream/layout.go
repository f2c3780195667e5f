package jetstream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	js "github.com/nats-io/nats.go/jetstream"
)

// layoutVersion covers the streams, their subjects and headers, and checkpoints.
const layoutVersion = 1

const (
	versionKey    = "immucast.layout"
	partitionsKey = "immucast.partitions"
)

// ErrUnusable is wrapped by errors about a server or its streams that waiting
// will not cure.
var ErrUnusable = errors.New("cannot use NATS")

// Layout describes the streams.
type Layout struct {
	// Partitions counts only when the streams are first made.
	Partitions int
	// Replicas is raised on streams that exist, and never lowered.
	Replicas int
}

// streams have no limit of age or size, as the server would enforce one on
// messages that are still needed. See [Conn.TrimInput].
func (l Layout) streams() []js.StreamConfig {
	configs := []js.StreamConfig{{
		Name: inputStream, Description: "Measurements and commands, by partition",
		Subjects: []string{InputSubject + "*"},
		SubjectTransform: &js.SubjectTransformConfig{
			Source:      InputSubject + "*",
			Destination: fmt.Sprintf("%s{{partition(%d,1)}}.{{wildcard(1)}}", partitionPrefix, l.Partitions),
		},
	}, {
		Name: outputStream, Description: "Forecasts, alerts and rejections",
		Subjects: []string{ForecastSubject + "*", AlertSubject + "*", PastAlertSubject + "*", RejectedSubject + ">"},
	}, {
		Name: stateStream, Description: "Owners, checkpoints and snapshots",
		Subjects: []string{statePrefix + ">"}, MaxMsgsPerSubject: 1,
		// A server that starts reads all within the window, and these are large.
		Duplicates: 2 * requestTimeout,
	}, {
		Name: feedStream, Description: "Messages on their way to a series",
		Subjects: []string{misnamedSubjects},
	}}
	for i := range configs {
		configs[i].Replicas, configs[i].Duplicates = l.Replicas, cmp.Or(configs[i].Duplicates, 2*time.Minute)
		configs[i].Metadata = map[string]string{versionKey: strconv.Itoa(layoutVersion), partitionsKey: strconv.Itoa(l.Partitions)}
	}
	return configs
}

// Prepare makes the streams that are missing, and checks those that are not.
func (c *Conn) Prepare(ctx context.Context, l Layout) error {
	if err := c.checkServer(); err != nil {
		return err
	}
	if err := c.Open(ctx); errors.Is(err, ErrUnusable) {
		return err
	} else if err == nil {
		l.Partitions = c.partitions
	}
	for _, want := range l.streams() {
		have, err := c.info(ctx, want.Name)
		switch {
		case errors.Is(err, js.ErrStreamNotFound):
			_, err = c.main.CreateStream(ctx, want)
		case err == nil && have.Config.Replicas < l.Replicas:
			have.Config.Replicas = l.Replicas
			_, err = c.main.UpdateStream(ctx, have.Config)
		}
		if hasCode(err, server.JSStreamReplicasNotSupportedErr) || hasCode(err, server.JSStreamSubjectOverlapErr) {
			return fmt.Errorf("%w: stream %s: %w", ErrUnusable, want.Name, err)
		} else if err != nil {
			return fmt.Errorf("preparing the stream %s (is JetStream enabled?): %w", want.Name, err)
		}
	}
	return c.Open(ctx)
}

// Open checks that a daemon has prepared streams that this version can use.
func (c *Conn) Open(ctx context.Context) error {
	info, err := c.info(ctx, inputStream)
	if err != nil {
		return fmt.Errorf("no daemon has set up its streams on this NATS server: %w", err)
	}
	version, _ := strconv.Atoi(info.Config.Metadata[versionKey])
	partitions, _ := strconv.Atoi(info.Config.Metadata[partitionsKey])
	switch {
	case version > layoutVersion:
		return fmt.Errorf("%w: its streams have layout %d, from a newer immucast, and this one reads up to %d: upgrade it", ErrUnusable, version, layoutVersion)
	case version < 1 || partitions < 1:
		return fmt.Errorf("%w: its stream %s was not made by immucast", ErrUnusable, inputStream)
	case c.partitions == 0:
		c.partitions = partitions
	case c.partitions != partitions:
		return fmt.Errorf("%w: its streams were replaced by others with %d partitions", ErrUnusable, partitions)
	}
	return nil
}

// Partitions is how many the input stream has.
func (c *Conn) Partitions() int { return c.partitions }

// Output returns the stream of results.
func (c *Conn) Output(ctx context.Context) (js.Stream, error) {
	return c.main.Stream(ctx, outputStream)
}

func (c *Conn) checkServer() error {
	var major, minor int
	version := c.main.Conn().ConnectedServerVersion()
	if n, _ := fmt.Sscanf(version, "%d.%d", &major, &minor); n == 2 && (major < 2 || major == 2 && minor < 11) {
		return fmt.Errorf("%w: the server is version %s, and 2.11 or later is needed", ErrUnusable, version)
	}
	return nil
}
