package testenv

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// server is a program that answers HTTP, and can be stopped and started again
// on the same port and data.
type server struct {
	// URL is its address, such as "http://127.0.0.1:12345".
	URL string

	tb     testing.TB
	folder string
	argv   []string
	probe  string
	client *http.Client
	cmd    *exec.Cmd
	exited chan struct{}
}

func newServer(tb testing.TB, url, probe string) *server {
	s := &server{URL: url, tb: tb, folder: tb.TempDir(), probe: probe, client: &http.Client{Timeout: patience}}
	tb.Cleanup(s.Stop)
	return s
}

// Start runs the server, and returns once it answers.
func (s *server) Start() {
	s.tb.Helper()
	log, err := os.Create(filepath.Join(s.folder, "log"))
	if err != nil {
		s.tb.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	cmd, exited := exec.Command(s.argv[0], s.argv[1:]...), make(chan struct{})
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		s.tb.Fatal(err)
	}
	s.cmd, s.exited = cmd, exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
	Eventually(s.tb, s.argv[0]+" to start", func() bool {
		select {
		case <-exited:
			text, _ := os.ReadFile(log.Name())
			s.tb.Fatalf("%s ended:\n%s", s.argv[0], text)
		default:
		}
		response, err := s.client.Get(s.URL + s.probe)
		if err != nil {
			return false
		}
		_ = response.Body.Close()
		return response.StatusCode < 300
	})
}

// Stop ends the server, if it runs, and keeps its data.
func (s *server) Stop() {
	if s.cmd == nil {
		return
	}
	s.client.CloseIdleConnections()
	_ = s.cmd.Process.Signal(syscall.SIGTERM)
	select {
	case <-s.exited:
	case <-time.After(10 * time.Second):
		_ = s.cmd.Process.Kill()
		<-s.exited
	}
	s.cmd = nil
}
