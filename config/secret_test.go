package config

import (
	"bytes"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func TestASystemdCredentialComesBeforeAFileBesideTheConfig(t *testing.T) {
	folder, credentials := t.TempDir(), t.TempDir()
	path := testenv.WriteFile(t, folder, "c.toml", "http.token_file = 'a'\nnats.token_file = 'b'")
	testenv.WriteFile(t, folder, "a", "beside\n")
	testenv.WriteFile(t, folder, "b", "\uFEFFbeside\r\n")
	testenv.WriteFile(t, credentials, "a", "credential")
	t.Setenv("CREDENTIALS_DIRECTORY", credentials)
	c, err := Load(path)
	if err != nil || c.HTTP.Token != "credential" || c.NATS.Token != "beside" {
		t.Fatalf("got %+v, %v", c, err)
	}
}

func TestAConfigIsSafeToPrint(t *testing.T) {
	t.Setenv("A_TOKEN", "hunter2")
	c := mustLoad(t, `
nats.url = "nats://grid:hunter2@127.0.0.1:4222"
http.token_env = "A_TOKEN"
influx = {url = "http://grid:hunter2@127.0.0.1:8086", bucket = "b"}
alertmanager.url = "http://grid:hunter2@127.0.0.1:9093"
webhook = [{url = "https://127.0.0.1/hunter2"}]`)
	if c.NATS.User != "grid" || c.NATS.Password != "hunter2" || c.Influx.Token != "grid:hunter2" {
		t.Error("the credentials in a URL were lost")
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%v %+[1]v %#[1]v %q", c, c.HTTP.Token)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "config", c, "token", c.HTTP.Token)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "config", c, "token", c.HTTP.Token)
	if err := json.NewEncoder(&out).Encode(c); err != nil || strings.Contains(out.String(), "hunter2") {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestErrorsRepeatNoSecret(t *testing.T) {
	t.Setenv("TWO_LINES", "hunter2\nhunter2")
	for _, text := range []string{
		"influx.token = 'hunter2'",
		"influx.token_file = 'hunter2'",
		"influx.token_env = 'hunter2'",
		"influx.token_env = 'TWO_LINES'",
		"influx.token_env = hunter2",
		"influx.url = 'http://u:hunter2@a\nbucket = 'b'",
		"influx = {bucket = 'b', url = 'http://a?u=u&p=hunter2'}",
		"influx = {bucket = 'b', url = 'http://u:hunter2/x@a'}",
		"influx = {bucket = 'b', url = 'http://u:12/hunter2@a'}",
		"nats.url = 'nats://u:hunter2%@a'",
		"nats.url = 'nats://hunter2,x@a'",
		"nats.url = 'nats://hunter2#x@a'",
		"nats.listen = 'hunter2@0.0.0.0:1'",
		"alertmanager.url = 'u:hunter2@a'",
		"webhook = [{url = 'hooks.example/hunter2'}]",
		"webhook = [{url_file = 'https://hooks.example/hunter2'}]",
	} {
		if _, err := load(t, text); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestARenewedCertificateIsServedWithoutAReload(t *testing.T) {
	old, renewed := testenv.NewCertificates(t), testenv.NewCertificates(t)
	server, err := TLS{CertFile: old.CertFile, KeyFile: old.KeyFile}.Server()
	if err != nil {
		t.Fatal(err)
	}
	served := func() string {
		pair, _ := server.GetCertificate(new(tls.ClientHelloInfo))
		return string(pair.Certificate[0])
	}
	first := served()
	if err := os.Rename(renewed.CertFile, old.CertFile); err != nil || served() != first {
		t.Fatalf("halfway through: %v", err)
	}
	if err := os.Rename(renewed.KeyFile, old.KeyFile); err != nil || served() == first {
		t.Fatalf("after the renewal: %v", err)
	}
}
