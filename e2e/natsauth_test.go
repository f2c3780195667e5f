package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/immucast/immucast/internal/testenv"
)

const natsSecret = "s3cret-for-nats"

// works requires that `send` with these flags gets a forecast made, and that no secret is logged.
func works(t *testing.T, d *daemon, flags ...string) {
	t.Helper()
	name := fmt.Sprint("load-", len(flags))
	succeed(t, append([]string{"send", csvFile(t, loadPoints(1, 3)), "--series", name}, flags...)...)
	testenv.Eventually(t, "the points are learned", func() bool { return d.series(name).Points == 3 })
	if strings.Contains(d.log(), natsSecret) {
		t.Error("the secret is in the log")
	}
}

func TestTheEmbeddedServerAsksForItsCredentials(t *testing.T) {
	certs, secret := testenv.NewCertificates(t), testenv.WriteFile(t, t.TempDir(), "secret", natsSecret+"\n")
	identity := fmt.Sprintf("cert_file = %q\nkey_file = %q\n", certs.CertFile, certs.KeyFile)
	for name, c := range map[string]struct {
		keys  string
		flags []string
	}{
		"password":   {fmt.Sprintf("user = \"grid\"\npassword_file = %q", secret), nil},
		"token":      {fmt.Sprintf("%stoken_file = %q", identity, secret), []string{"--token-file", secret, "--ca-file", certs.CAFile}},
		"mutual TLS": {fmt.Sprintf("%sca_file = %q", identity, certs.CAFile), []string{"--ca-file", certs.CAFile, "--cert-file", certs.CertFile, "--key-file", certs.KeyFile}},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDaemon(t, "")
			d.natsKeys = c.keys
			d.start()
			for _, options := range [][]nats.Option{nil, {nats.Secure(certs.Client())}, {nats.Token("wrong"), nats.Secure(certs.Client())}} {
				if conn, err := nats.Connect(d.natsURL(), options...); err == nil {
					conn.Close()
					t.Error("a client got in without credentials")
				}
			}
			works(t, d, "--config", d.configFile())
			if c.flags != nil {
				works(t, d, append(c.flags, "--nats", d.natsURL())...)
			}
		})
	}
}

func TestAnExternalServerIsGivenATokenOverTLS(t *testing.T) {
	certs := testenv.NewCertificates(t)
	server := newNATS(t, fmt.Sprintf("authorization { token: %q }\ntls { cert_file: %q, key_file: %q }", natsSecret, certs.CertFile, certs.KeyFile))
	server.start()
	d := newDaemon(t, "")
	d.external, d.natsKeys = server.url(), fmt.Sprintf("ca_file = %q", certs.CAFile)
	failsWith(t, immucast(t, "run", "--config", d.configFile()), 1, "refuses the credentials")

	d.external = "nats://" + natsSecret + "@" + server.addr
	d.start()
	works(t, d, "--config", d.configFile())
}

func TestAnExternalServerIsGivenACredentialsFile(t *testing.T) {
	operator, account, system, user := must(nkeys.CreateOperator())(t), must(nkeys.CreateAccount())(t), must(nkeys.CreateAccount())(t), must(nkeys.CreateUser())(t)
	key := func(pair nkeys.KeyPair) string { return must(pair.PublicKey())(t) }
	claims := jwt.NewAccountClaims(key(account))
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, MemoryStorage: -1, Streams: -1, Consumer: -1}
	server := newNATS(t, fmt.Sprintf("operator: %s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload {\n%[2]s: %s\n%s: %s\n}",
		must(jwt.NewOperatorClaims(key(operator)).Encode(operator))(t),
		key(system), must(jwt.NewAccountClaims(key(system)).Encode(operator))(t), key(account), must(claims.Encode(operator))(t)))
	server.start()
	text := must(jwt.FormatUserConfig(must(jwt.NewUserClaims(key(user)).Encode(account))(t), must(user.Seed())(t)))(t)
	file := testenv.WriteFile(t, t.TempDir(), "user.creds", string(text))

	d := newDaemon(t, "")
	d.external, d.natsKeys = server.url(), fmt.Sprintf("credentials_file = %q", file)
	d.start()
	works(t, d, "--nats", server.url(), "--creds", file)
}
