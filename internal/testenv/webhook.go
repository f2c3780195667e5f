package testenv

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
)

// Webhook keeps the bodies that are posted to it.
type Webhook struct {
	*Proxy

	mu     sync.Mutex
	bodies []string
}

// StartWebhook listens until the test ends.
func StartWebhook(tb testing.TB) *Webhook {
	tb.Helper()
	hook := new(Webhook)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		hook.mu.Lock()
		defer hook.mu.Unlock()
		hook.bodies = append(hook.bodies, string(body))
	}))
	tb.Cleanup(server.Close)
	hook.Proxy = StartProxy(tb, server.URL)
	return hook
}

// Bodies returns what has been accepted, in order.
func (h *Webhook) Bodies() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.bodies)
}
