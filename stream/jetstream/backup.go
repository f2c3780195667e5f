package jetstream

import (
	"archive/zip"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	js "github.com/nats-io/nats.go/jetstream"
)

// A backup is a zip file. It holds a manifest, the state stream's messages, and
// for each other stream a description and the server's own snapshot of it,
// which keeps sequences and times.
const (
	manifestEntry     = "manifest.json"
	stateEntry        = "state"
	descriptionSuffix = ".json"
	snapshotSuffix    = ".snapshot"

	// transferTimeout is the longest wait for one part of a snapshot.
	transferTimeout = time.Minute
)

type manifest struct {
	Layout     int       `json:"layout"`
	Partitions int       `json:"partitions"`
	Taken      time.Time `json:"taken"`
}

// stateHead is a line of the state entry, which Size bytes follow.
type stateHead struct {
	Subject string `json:"subject"`
	Chunks  string `json:"chunks,omitempty"`
	Size    int    `json:"size"`
}

// description is a stream as the server's snapshot API gives and takes it.
type description struct {
	Config js.StreamConfig `json:"config"`
	State  json.RawMessage `json:"state"`
}

// copiedStreams follow the state in this order, each after those that refer to
// it. A backup is so what a crash could have left, and needs no pause.
var copiedStreams = []string{outputStream, feedStream, inputStream}

// Backup writes all streams to w, while daemons go on using them.
func (c *Conn) Backup(ctx context.Context, w io.Writer) error {
	archive := zip.NewWriter(w)
	if err := writeJSON(archive, manifestEntry, manifest{layoutVersion, c.partitions, time.Now()}); err != nil {
		return err
	}
	if err := c.backUpState(ctx, archive); err != nil {
		return fmt.Errorf("copying %s: %w", stateStream, err)
	}
	for _, stream := range copiedStreams {
		if err := c.backUpStream(ctx, archive, stream); err != nil {
			return fmt.Errorf("copying %s: %w", stream, err)
		}
	}
	return archive.Close()
}

func writeJSON[T manifest | description](archive *zip.Writer, name string, value T) error {
	w, err := archive.Create(name)
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(value)
}

// backUpState reads on until it has caught up with the writers. The server's
// snapshot would miss a message that is replaced while it runs.
func (c *Conn) backUpState(ctx context.Context, archive *zip.Writer) error {
	w, err := archive.CreateHeader(&zip.FileHeader{Name: stateEntry, Method: zip.Store})
	if err != nil {
		return err
	}
	all := selection{via: c.bulk, stream: stateStream, filters: []string{">"}}
	for from := uint64(1); ; {
		last, err := c.last(ctx, stateStream, ">")
		if err != nil || last.Sequence < from {
			return err
		}
		err = c.scan(ctx, all, from, math.MaxUint64, func(m stored) error {
			from = m.Seq + 1
			if err := json.NewEncoder(w).Encode(stateHead{m.Subject(), m.Headers().Get(chunksHeader), len(m.Data())}); err != nil {
				return err
			}
			_, err := w.Write(m.Data())
			return err
		})
		if err != nil {
			return err
		}
	}
}

func (c *Conn) backUpStream(ctx context.Context, archive *zip.Writer, stream string) error {
	conn := c.bulk.Conn()
	parts, err := conn.SubscribeSync(conn.NewInbox())
	if err != nil {
		return err
	}
	defer func() { _ = parts.Unsubscribe() }()
	var d description
	request := server.JSApiStreamSnapshotRequest{DeliverSubject: parts.Subject, NoConsumers: stream != outputStream}
	if err := c.call(ctx, "STREAM.SNAPSHOT."+stream, request, &d); err != nil {
		return err
	}
	if err := writeJSON(archive, stream+descriptionSuffix, d); err != nil {
		return err
	}
	w, err := archive.CreateHeader(&zip.FileHeader{Name: stream + snapshotSuffix, Method: zip.Store})
	if err != nil {
		return err
	}
	ctx, release := c.whileConnected(ctx) // a part could go missing unnoticed
	defer release(nil)
	for {
		wait, cancel := context.WithTimeout(ctx, transferTimeout)
		part, err := parts.NextMsgWithContext(wait)
		cancel()
		if err != nil {
			return err
		}
		if len(part.Data) == 0 {
			if status := part.Header.Get("Status"); status != "" && status != "204" {
				return fmt.Errorf("the server gave up: %s %s", status, part.Header.Get("Description"))
			}
			return nil
		}
		if _, err := w.Write(part.Data); err != nil {
			return err
		}
		if part.Reply != "" {
			if err := part.Respond(nil); err != nil {
				return err
			}
		}
	}
}
