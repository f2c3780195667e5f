package testenv

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
)

// Proxy stands before a real server, to give answers that it cannot be made to give.
type Proxy struct {
	URL string

	fault atomic.Pointer[Fault]
	seen  atomic.Int64
}

// Fault sees each request first, and returns true if it has answered it.
type Fault func(http.ResponseWriter, *http.Request) bool

// StartProxy passes requests on to a URL until the test ends.
func StartProxy(tb testing.TB, target string) *Proxy {
	tb.Helper()
	u, err := url.Parse(target)
	if err != nil {
		tb.Fatal(err)
	}
	p, onward := new(Proxy), httputil.NewSingleHostReverseProxy(u)
	onward.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	p.Set(nil)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fault := *p.fault.Load()
		p.seen.Add(1)
		if fault == nil || !fault(w, r) {
			onward.ServeHTTP(w, r)
		}
	}))
	tb.Cleanup(server.Close)
	p.URL = server.URL
	return p
}

// Set replaces the fault; nil means none.
func (p *Proxy) Set(fault Fault) { p.fault.Store(&fault) }

// Requests counts those that have come so far.
func (p *Proxy) Requests() int { return int(p.seen.Load()) }

// Answer is the fault of giving one status to everything.
func Answer(status int) Fault {
	return func(w http.ResponseWriter, r *http.Request) bool {
		_, _ = io.Copy(io.Discard, r.Body)
		w.WriteHeader(status)
		return true
	}
}
