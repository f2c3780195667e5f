package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"
)

const (
	headerTimeout   = 10 * time.Second
	requestTimeout  = time.Minute
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 3 * time.Second
	maxHeaderBytes  = 64 << 10
)

// Options says how a Server is reached. The zero value is plain HTTP that asks
// for no token.
type Options struct {
	// Token, if set, is required by the API, writes and metrics. The probes
	// answer without it, but then name no checks.
	Token string
	// TLS, if set, holds the server's certificate.
	TLS *tls.Config
	// Hosts are names to answer to on a loopback listener, besides localhost
	// and loopback addresses: those that a reverse proxy passes on.
	Hosts []string
	// Metrics serves /metrics.
	Metrics http.Handler
	// Version is shown on the dashboard, and Notice, if set, above every page.
	Version, Notice string
	// Log takes the server's own errors; the default is [slog.Default].
	Log *slog.Logger
}

// Server is the daemon's HTTP side.
type Server struct {
	backend Backend
	options Options
	// writers holds a place for each write whose body is in memory.
	writers chan struct{}
}

// NewServer returns a server for a backend.
func NewServer(b Backend, o Options) *Server {
	o.Log = cmp.Or(o.Log, slog.Default())
	if o.Metrics == nil {
		o.Metrics = http.NotFoundHandler()
	}
	return &Server{backend: b, options: o, writers: make(chan struct{}, maxWriters)}
}

// Serve answers on l, which it closes, until ctx is done. It then gives open
// requests a few seconds to end, and returns nil.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	address, _ := l.Addr().(*net.TCPAddr)
	server := &http.Server{
		Handler:           s.guard(s.mux(), address != nil && address.IP.IsLoopback()),
		TLSConfig:         s.options.TLS,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       requestTimeout,
		WriteTimeout:      2 * requestTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		// Mostly failed handshakes, which any client can cause at will.
		ErrorLog: slog.NewLogLogger(s.options.Log.Handler(), slog.LevelDebug),
	}
	stopped := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(stopped)
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
		defer cancel()
		if server.Shutdown(grace) != nil {
			_ = server.Close()
		}
	})
	defer stop()

	var err error
	if s.options.TLS != nil {
		err = server.ServeTLS(l, "", "")
	} else {
		err = server.Serve(l)
	}
	if !errors.Is(err, http.ErrServerClosed) {
		_ = l.Close()
		return err
	}
	<-stopped
	return nil
}
