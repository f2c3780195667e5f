package testenv

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// NotifySocket stands where systemd does, at the far end of $NOTIFY_SOCKET.
type NotifySocket struct {
	Path string

	mu    sync.Mutex
	lines []string
}

// ListenNotify opens a socket that closes with the test.
func ListenNotify(tb testing.TB) *NotifySocket {
	tb.Helper()
	folder, err := os.MkdirTemp("", "notify") // a test's own folder may be too long for a socket
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = os.RemoveAll(folder) })
	s := &NotifySocket{Path: filepath.Join(folder, "socket")}
	conn, err := net.ListenPacket("unixgram", s.Path)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = conn.Close() })
	go func() {
		for buffer := make([]byte, 4096); ; {
			n, _, err := conn.ReadFrom(buffer)
			if err != nil {
				return
			}
			s.mu.Lock()
			s.lines = append(s.lines, strings.Split(strings.TrimSpace(string(buffer[:n])), "\n")...)
			s.mu.Unlock()
		}
	}()
	return s
}

// Lines returns the assignments received so far, such as "READY=1".
func (s *NotifySocket) Lines() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.lines)
}

// Count returns how often an assignment has been received.
func (s *NotifySocket) Count(line string) int {
	return len(slices.DeleteFunc(s.Lines(), func(other string) bool { return other != line }))
}
