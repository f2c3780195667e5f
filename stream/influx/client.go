// Package influx writes results to InfluxDB, and reads a series' history back.
// It keeps to what versions 1.8, 2 and 3 share: /api/v2/write, and InfluxQL on
// /query. It never retries.
package influx

import (
	"crypto/tls"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"github.com/immucast/immucast/internal/delivery"
)

const (
	requestTimeout = time.Minute
	// maxDetail is how much of the server's complaint an error repeats.
	maxDetail = 300
)

// Options say where the database is. For version 1.8, Org is empty, Bucket is
// "database" or "database/policy", and Token is "user:password".
type Options struct {
	URL, Org, Bucket, Token string
	TLS                     *tls.Config
}

// Client is a connection to one server. It is safe for concurrent use.
type Client struct {
	service influxhttp.Service
	writer  api.WriteAPIBlocking
	token   string
}

// New returns a client without contacting the server.
func New(o Options) *Client {
	authorization := ""
	if o.Token != "" {
		authorization = "Token " + o.Token
	}
	service := influxhttp.NewService(strings.TrimRight(o.URL, "/")+"/", authorization,
		influxhttp.DefaultOptions().SetApplicationName("immucast").SetHTTPClient(delivery.NewClient(o.TLS, requestTimeout)))
	return &Client{
		service: service,
		writer:  api.NewWriteAPIBlocking(o.Org, o.Bucket, service, write.DefaultOptions().SetPrecision(time.Second)),
		token:   o.Token,
	}
}

// classify turns the library's error for a request of n points into ours.
func (c *Client) classify(err error, n int) error {
	answer, ok := errors.AsType[*influxhttp.Error](err)
	if !ok {
		return err
	}
	if answer.StatusCode == 0 {
		return delivery.WithoutURL(answer.Err)
	}
	e := delivery.Answer(answer.StatusCode, answer.Header, n)
	e.Detail = c.detail(answer.Message)
	// These 400s are about our settings, and would otherwise cost every point.
	if e.Status == http.StatusBadRequest && (delivery.WantsTLS(e.Detail) || strings.Contains(e.Detail, "orgID or org")) {
		e.Refused = 0
	}
	return e
}

// detail makes a server's words fit for one line of a log.
func (c *Client) detail(text string) string {
	if c.token != "" {
		text = strings.ReplaceAll(text, c.token, "[secret]")
	}
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > maxDetail {
		text = strings.ToValidUTF8(text[:maxDetail], "") + "…"
	}
	return text
}
