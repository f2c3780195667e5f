package e2e

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/immucast/immucast/internal/testenv"
)

func httpsClient(config *tls.Config) *http.Client {
	return &http.Client{Transport: &http.Transport{TLSClientConfig: config}}
}

func TestTokensAndTLSWorkAndNoSecretShows(t *testing.T) {
	t.Parallel()
	certs, credentials := testenv.NewCertificates(t), t.TempDir()
	db, echo := testenv.StartSecureInflux(t, certs, "grid", "hunter2-influx"), testenv.StartWebhook(t)
	echo.Set(func(w http.ResponseWriter, r *http.Request) bool {
		http.Error(w, fmt.Sprint(r.URL, r.Header), http.StatusNotFound)
		return true
	})
	testenv.WriteFile(t, credentials, "http-token", "hunter2-http\n")
	testenv.WriteFile(t, credentials, "influx-token", "grid:hunter2-wrong\n")
	rest := fmt.Sprintf(`
[log]
level = "debug"
[alertmanager]
url = "http://grid:hunter2-alertmanager@%s"
[[webhook]]
url_env = "HOOK"
token_env = "NATS_TOKEN"
`, testenv.FreeAddr(t)) + spikesOnly
	influx := influxTable(db) + "token_file = 'influx-token'\n"

	d := newDaemon(t, influx+rest)
	d.env = []string{"CREDENTIALS_DIRECTORY=" + credentials, "NATS_TOKEN=hunter2-nats", "HOOK=" + echo.URL + "/hunter2-hook?key=hunter2-query"}
	d.natsKeys = "token_env = 'NATS_TOKEN'"
	d.httpKeys = fmt.Sprintf("token_file = 'http-token'\ncert_file = %q\nkey_file = %q", certs.CertFile, certs.KeyFile)
	d.client, d.scheme, d.token = httpsClient(certs.Client()), "https", "hunter2-http"
	d.start()
	before, spike, _ := spikyLoad()
	d.connect(nats.Token("hunter2-nats")).publish("a", append(before, spike)...)

	var shown strings.Builder
	look := func() {
		for _, path := range []string{"/healthz", "/readyz", "/metrics", "/api/v1/series", "/api/v1/series/a", "/api/v1/alerts"} {
			status, reply := d.get(path)
			if shown.WriteString(reply); status != http.StatusOK {
				t.Errorf("%s: %d %s", path, status, reply)
			}
		}
	}
	d.awaitTrouble("influx", "certificate")
	d.awaitTrouble("alertmanager", "connection refused")
	d.awaitTrouble("webhook-json", "answered 404")
	look()

	influx += fmt.Sprintf("ca_file = %q\n", certs.CAFile)
	d.reload(influx + rest)
	d.awaitTrouble("influx", "answered 401")
	look()

	d.reload(influx + "token = 'hunter2-inline'\n" + rest)
	d.awaitTrouble("config", "token_file")
	look()

	testenv.WriteFile(t, credentials, "influx-token", "grid:hunter2-influx\n")
	d.reload(influx + rest)
	d.awaitDrained(db, len(before)+1)

	for _, d.token = range []string{"", "hunter2-guess"} {
		for _, path := range []string{"/metrics", "/api/v1/series", "/api/v1/series/a", "/api/v1/alerts"} {
			if status, _ := d.get(path); status != http.StatusUnauthorized {
				t.Errorf("%s with the token %q: status %d", path, d.token, status)
			}
		}
		if status, _ := d.request(http.MethodPost, "/api/v2/write", "a value=1"); status != http.StatusUnauthorized {
			t.Errorf("a write with the token %q: status %d", d.token, status)
		}
	}
	d.scheme, d.token = "http", "hunter2-http"
	if status, _ := d.get("/api/v1/series"); status == http.StatusOK {
		t.Error("the API answers without TLS")
	}

	d.stop()
	for line := range strings.Lines(shown.String() + d.log()) {
		if strings.Contains(line, "hunter2") {
			t.Errorf("a secret shows: %s", line)
		}
	}
}

func TestHTTPCanAskForAClientCertificate(t *testing.T) {
	t.Parallel()
	certs := testenv.NewCertificates(t)
	identified := certs.Client()
	identified.Certificates = []tls.Certificate{must(tls.LoadX509KeyPair(certs.CertFile, certs.KeyFile))(t)}
	d := newDaemon(t, "")
	d.httpKeys = fmt.Sprintf("ca_file = %q\ncert_file = %q\nkey_file = %q", certs.CAFile, certs.CertFile, certs.KeyFile)
	d.client, d.scheme = httpsClient(identified), "https"
	d.start()
	d.client = httpsClient(certs.Client())
	if status, reply := d.get("/api/v1/series"); status != 0 {
		t.Errorf("without a certificate: %d %s", status, reply)
	}
}

func TestAnOpenListenerWithoutCredentialsIsRefused(t *testing.T) {
	t.Parallel()
	for _, table := range []string{"nats", "http"} {
		path := testenv.WriteFile(t, t.TempDir(), "c.toml", "["+table+"]\nlisten = '0.0.0.0:0'\n")
		if o := immucast(t, "run", "--config", path); o.code != 1 || !strings.Contains(o.stderr, "allow_unauthenticated") {
			t.Errorf("%s: %+v", table, o)
		}
	}
}

func TestOtherSitesCannotUseALoopbackDaemon(t *testing.T) {
	t.Parallel()
	d := newDaemon(t, "")
	d.httpKeys = "hosts = ['forecast.example']"
	d.start()
	for _, c := range []struct {
		host, origin string
		status       int
	}{
		{"forecast.example", "", http.StatusNoContent},
		{"other.example", "", http.StatusForbidden},
		{d.httpAddr, "https://other.example", http.StatusForbidden},
	} {
		request := must(http.NewRequest(http.MethodPost, "http://"+d.httpAddr+"/api/v2/write", strings.NewReader("load-a value=1 1704067200")))(t)
		if request.Host = c.host; c.origin != "" {
			request.Header.Set("Origin", c.origin)
		}
		response, err := d.client.Do(request)
		ok(t, err)
		if ok(t, response.Body.Close()); response.StatusCode != c.status {
			t.Errorf("%+v: got %s", c, response.Status)
		}
	}
}
