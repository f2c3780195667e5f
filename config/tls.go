package config

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
)

// TLS names PEM files. CertFile and KeyFile are our own identity, and CAFile
// vouches for the other side: for a server when we connect, and for clients,
// who must then present a certificate, when we listen.
type TLS struct {
	CAFile, CertFile, KeyFile string
}

// Client returns the settings for connecting, or nil if no file is named.
func (t TLS) Client() (*tls.Config, error) {
	if t == (TLS{}) {
		return nil, nil
	}
	pool, err := t.authorities()
	if err != nil {
		return nil, err
	}
	c := &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: pool}
	if t.CertFile != "" {
		current, err := t.identity()
		if err != nil {
			return nil, err
		}
		c.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return current(), nil }
	}
	return c, nil
}

// Server returns the settings for listening, or nil if no file is named.
func (t TLS) Server() (*tls.Config, error) {
	if t == (TLS{}) {
		return nil, nil
	}
	if t.CertFile == "" {
		return nil, errors.New("a listener needs cert_file and key_file to use TLS")
	}
	pool, err := t.authorities()
	if err != nil {
		return nil, err
	}
	current, err := t.identity()
	if err != nil {
		return nil, err
	}
	c := &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return current(), nil },
	}
	if pool != nil {
		c.ClientCAs, c.ClientAuth = pool, tls.RequireAndVerifyClientCert
	}
	return c, nil
}

func (t TLS) authorities() (*x509.CertPool, error) {
	if t.CAFile == "" {
		return nil, nil
	}
	data, err := os.ReadFile(t.CAFile)
	if err != nil {
		return nil, fmt.Errorf("ca_file: %w", err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(data) {
		return nil, fmt.Errorf("ca_file: %s holds no PEM certificate", t.CAFile)
	}
	return pool, nil
}

// identity returns a function that gives the newest good certificate. It reads
// the files at each handshake, so that a renewal needs no restart.
func (t TLS) identity() (func() *tls.Certificate, error) {
	var last atomic.Pointer[tls.Certificate]
	load := func() error {
		pair, err := tls.LoadX509KeyPair(t.CertFile, t.KeyFile)
		if err == nil {
			last.Store(&pair)
		}
		return err
	}
	if err := load(); err != nil {
		return nil, fmt.Errorf("cert_file and key_file: %w", withoutPath(err))
	}
	return func() *tls.Certificate {
		_ = load() // halfway through a renewal, the last good pair serves
		return last.Load()
	}, nil
}

// tls resolves a table's TLS keys, and tries them for the given use.
func (r *reader) tls(table string, keys tlsKeys, use func(TLS) (*tls.Config, error)) TLS {
	t := TLS{CAFile: r.credential(keys.CAFile), CertFile: r.credential(keys.CertFile), KeyFile: r.credential(keys.KeyFile)}
	if (t.CertFile == "") != (t.KeyFile == "") {
		r.fail(table, "needs both cert_file and key_file, or neither")
	} else if _, err := use(t); err != nil {
		r.fail(table, "cannot use TLS: %v", err)
	}
	return t
}
