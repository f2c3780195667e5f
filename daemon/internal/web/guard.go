package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"runtime/debug"
	"slices"
	"strings"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// guard stands before every route. It keeps other sites' pages, open in an
// operator's browser, from reading or writing through that browser.
func (s *Server) guard(next http.Handler, loopback bool) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer s.logPanic(r)
		h := w.Header()
		h.Set("Content-Security-Policy", contentPolicy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		switch {
		case loopback && !s.answersTo(r.Host):
			fail(w, http.StatusForbidden, fmt.Sprintf(
				"this daemon listens on loopback and does not answer to the name %q: use localhost, or add the name to hosts under [http]", r.Host))
		case origins.Check(r) != nil:
			fail(w, http.StatusForbidden, "a page from another origin may not write here")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// logPanic reports a handler's panic as an error, and drops the connection.
func (s *Server) logPanic(r *http.Request) {
	if cause := recover(); cause != nil {
		s.options.Log.Error("HTTP handler panicked", "path", r.URL.Path, "cause", cause, "stack", string(debug.Stack()))
		panic(http.ErrAbortHandler)
	}
}

// answersTo tells a loopback name from one that DNS rebinding points here.
func (s *Server) answersTo(hostPort string) bool {
	host := strings.TrimSuffix(strings.ToLower((&url.URL{Host: hostPort}).Hostname()), ".")
	if ip, err := netip.ParseAddr(host); err == nil && ip.Unmap().IsLoopback() {
		return true
	}
	// HTTP/1.0 probes send no Host at all, and browsers always do.
	return host == "" || host == "localhost" || strings.HasSuffix(host, ".localhost") ||
		slices.ContainsFunc(s.options.Hosts, func(name string) bool { return strings.EqualFold(name, host) })
}

// authorized accepts the token as InfluxDB clients send it (Token), as
// Prometheus and the dashboard do (Bearer), or as any user's password.
func (s *Server) authorized(r *http.Request) bool {
	if s.options.Token == "" {
		return true
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Token") && !strings.EqualFold(scheme, "Bearer") {
		_, token, _ = r.BasicAuth()
	}
	got, want := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(s.options.Token))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

func (s *Server) withToken(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !s.authorized(r) {
			w.Header().Set("WWW-Authenticate", `Bearer realm="immucast"`)
			fail(w, http.StatusUnauthorized, "the token is missing or wrong: send the header Authorization: Token <token>")
			return
		}
		next(w, r)
	}
}
