package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/immucast/immucast/internal/pause"
)

// paceCollector lets the heap grow by a percentage between collections, or by
// 64 MB if that is more, until ctx ends. It gives way to GOGC.
func paceCollector(ctx context.Context, percent func() uint64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	const leastBytes = 64 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	pace := func() {
		metrics.Read(live)
		debug.SetGCPercent(int(max(percent(), 100*leastBytes/max(live[0].Value.Uint64(), leastBytes/8))))
	}
	pace()
	go func() {
		for pause.For(ctx, 250*time.Millisecond) {
			pace()
		}
	}()
}
