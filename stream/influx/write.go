package influx

import (
	"context"
	"errors"
	"net/http"
	"regexp"
	"strconv"

	"github.com/immucast/immucast/internal/delivery"
)

// linesPerRequest is the batch size that InfluxDB's manual recommends.
const linesPerRequest = 5000

var droppedCount = regexp.MustCompile(`dropped=(\d+)`)

// Write stores a batch, in as many requests as it takes. After a failure, call
// it again with the same batch to go on from where it stopped. Points that the
// database refuses are reported at the end, once all the others are stored.
func (c *Client) Write(ctx context.Context, b *Batch) error {
	for limit := linesPerRequest; b.written < len(b.ends); {
		lines, n := b.next(limit)
		if err := c.writer.WriteRecord(ctx, lines); err != nil {
			err = c.classify(err, n)
			answer, ok := errors.AsType[*delivery.Error](err)
			switch {
			case !ok || answer.Refused == 0:
				return err
			case answer.Status != http.StatusRequestEntityTooLarge:
				b.refuse(answer)
			case n > 1:
				limit = (n + 1) / 2
				continue
			default: // no sound limit is below one line, so wait for it to be raised
				answer.Refused = 0
				return answer
			}
		}
		b.written += n
	}
	if b.refusal != nil {
		return b.refusal
	}
	return nil
}

// refuse notes a refusal. After a partial write, InfluxDB says how many points it dropped.
func (b *Batch) refuse(answer *delivery.Error) {
	if match := droppedCount.FindStringSubmatch(answer.Detail); match != nil {
		if n, _ := strconv.Atoi(match[1]); n > 0 {
			answer.Refused = n
		}
	}
	if b.refusal != nil {
		answer.Refused += b.refusal.Refused
	}
	b.refusal = answer
}
