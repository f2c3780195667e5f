package testenv

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"testing"
	"time"
)

// Certificates are the PEM files of a private authority, and of a certificate
// from it that is good for a loopback server and for a client.
type Certificates struct {
	CAFile, CertFile, KeyFile string

	pool *x509.CertPool
}

// NewCertificates makes a new authority.
func NewCertificates(tb testing.TB) Certificates {
	tb.Helper()
	check := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	folder := tb.TempDir()
	save := func(name, kind string, der []byte, err error) string {
		check(err)
		return WriteFile(tb, folder, name, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	caKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(err)
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(err)
	from, to := time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	authority := &x509.Certificate{
		Subject: pkix.Name{CommonName: "test authority"}, NotBefore: from, NotAfter: to,
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	leaf := &x509.Certificate{
		Subject: pkix.Name{CommonName: "localhost"}, NotBefore: from, NotAfter: to,
		DNSNames: []string{"localhost"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}

	c := Certificates{pool: x509.NewCertPool()}
	der, err := x509.CreateCertificate(rand.Reader, authority, authority, &caKey.PublicKey, caKey)
	c.CAFile = save("ca.pem", "CERTIFICATE", der, err)
	authority, err = x509.ParseCertificate(der)
	check(err)
	c.pool.AddCert(authority)
	der, err = x509.CreateCertificate(rand.Reader, leaf, authority, &key.PublicKey, caKey)
	c.CertFile = save("cert.pem", "CERTIFICATE", der, err)
	der, err = x509.MarshalPKCS8PrivateKey(key)
	c.KeyFile = save("key.pem", "PRIVATE KEY", der, err)
	return c
}

// Client returns settings that trust the authority, and present no certificate.
func (c Certificates) Client() *tls.Config {
	return &tls.Config{RootCAs: c.pool, MinVersion: tls.VersionTLS12}
}
