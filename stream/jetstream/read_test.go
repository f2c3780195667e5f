package jetstream

import (
	"errors"
	"testing"
	"time"
)

// A reader that is busy collects a heartbeat, and then all that it has asked
// for. Nothing comes after the last message that could show it to be missing.
func TestABusyReaderGetsTheEndOfABurst(t *testing.T) {
	const busyAt = pullMessages/2 + 2 // just after it has asked for more
	c := start(t)
	publish := func(n uint64) {
		for range n {
			_, err := c.main.Publish(t.Context(), InputSubject+"a", nil)
			ok(t, err)
		}
	}
	publish(pullMessages)
	const all = pullMessages + busyAt - 1
	var newest uint64
	err := c.read(t.Context(), selection{via: c.main, stream: inputStream, filters: []string{">"}}, 1, 10*time.Second, func(m stored) error {
		if newest = m.Seq; newest == busyAt {
			time.Sleep(heartbeat + heartbeat/4)
			publish(all - pullMessages)
			time.Sleep(heartbeat / 4)
		}
		if newest == all {
			return errDone
		}
		return nil
	})
	if !errors.Is(err, errDone) {
		t.Errorf("read %d of %d messages: %v", newest, all, err)
	}
}
