package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/daemon"
	"github.com/immucast/immucast/stream/jetstream"
)

// natsFlags are shared by the commands that talk to a daemon's NATS server.
type natsFlags struct {
	NATS      string `name:"nats" group:"Connection" placeholder:"URL" help:"The NATS server. Default: the config's, or nats://127.0.0.1:4222."`
	Config    string `short:"c" group:"Connection" placeholder:"FILE" help:"The daemon's config file, for the server's address and credentials."`
	TokenFile string `group:"Connection" placeholder:"FILE" help:"A file that holds the server's token."`
	Creds     string `group:"Connection" placeholder:"FILE" help:"A NATS credentials file."`
	CAFile    string `name:"ca-file" group:"Connection" placeholder:"FILE" help:"The authority that vouches for the server."`
	CertFile  string `group:"Connection" placeholder:"FILE" and:"identity" help:"A client certificate."`
	KeyFile   string `group:"Connection" placeholder:"FILE" and:"identity" help:"Its key."`
}

// connect reaches streams that a daemon has set up.
func (f natsFlags) connect(ctx context.Context) (*jetstream.Conn, error) {
	endpoint, err := f.endpoint()
	if err != nil {
		return nil, err
	}
	conn, err := jetstream.Connect(endpoint)
	if err != nil {
		return nil, fmt.Errorf("%w; is the daemon running? --nats or --config says where", err)
	}
	if err := conn.Open(ctx); err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}

func (f natsFlags) endpoint() (jetstream.Endpoint, error) {
	c, err := config.Load(f.Config)
	if err != nil {
		return jetstream.Endpoint{}, err
	}
	e, err := daemon.Endpoint(c.NATS)
	if err != nil {
		return e, err
	}
	if f.NATS != "" {
		e.URL = f.NATS
	}
	if f.Creds != "" {
		e.CredentialsFile = f.Creds
	}
	if files := (config.TLS{CAFile: f.CAFile, CertFile: f.CertFile, KeyFile: f.KeyFile}); files != (config.TLS{}) {
		if e.TLS, err = files.Client(); err != nil {
			return e, err
		}
	}
	if f.TokenFile != "" {
		e.Token, err = readToken(f.TokenFile)
	}
	return e, err
}

func readToken(path string) (string, error) {
	text, err := os.ReadFile(path)
	return strings.TrimSpace(string(text)), err
}
