package daemon

import (
	"log/slog"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/stream/jetstream"
)

// startServer starts the embedded server, or returns nil if NATS is external.
func startServer(c *config.Config, log *slog.Logger) (*jetstream.Server, error) {
	if c.NATS.URL != "" {
		return nil, nil
	}
	tls, err := c.NATS.TLS.Server()
	if err != nil {
		return nil, err
	}
	return jetstream.StartServer(jetstream.ServerOptions{
		Folder: c.DataDir, Listen: c.NATS.Listen, SyncInterval: c.NATS.SyncInterval, Log: log,
		User: c.NATS.User, Password: string(c.NATS.Password), Token: string(c.NATS.Token), TLS: tls,
	})
}

// connect reaches NATS through the embedded server, if this process has one.
func connect(c config.NATS, server *jetstream.Server) (*jetstream.Conn, error) {
	if server != nil {
		return jetstream.Connect(server.Endpoint())
	}
	endpoint, err := Endpoint(c)
	if err != nil {
		return nil, err
	}
	return jetstream.Connect(endpoint)
}
