package shareddata

import (
	"os"
	"testing"
)

// PaperExperiment skips a test that reruns a paper's experiment, unless
// IMMUCAST_PAPERS is 1.
func PaperExperiment(tb testing.TB) {
	tb.Helper()
	if os.Getenv("IMMUCAST_PAPERS") != "1" {
		tb.Skip("a paper's experiment: run make papers")
	}
}
