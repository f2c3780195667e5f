// Package notify tells Alertmanager and webhooks of alerts. It never retries,
// and its errors hold no URL, since a webhook's address is its password.
package notify

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/immucast/immucast/internal/delivery"
)

const (
	requestTimeout = 15 * time.Second
	maxAnswerBytes = 64 << 10
)

// Endpoint is where to post. The URL may hold a user and password; a Token is
// sent as a bearer token.
type Endpoint struct {
	URL, Token string
	TLS        *tls.Config
}

type poster struct {
	Endpoint
	client *http.Client
}

func newPoster(e Endpoint) poster {
	return poster{e, delivery.NewClient(e.TLS, requestTimeout)}
}

// post sends JSON that holds n alerts.
func (p poster) post(ctx context.Context, value any, n int) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.URL, bytes.NewReader(body))
	if err != nil {
		return delivery.WithoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "immucast")
	if p.Token != "" {
		request.Header.Set("Authorization", "Bearer "+p.Token)
	}
	response, err := p.client.Do(request)
	if err != nil {
		return delivery.WithoutURL(err)
	}
	defer func() { _ = response.Body.Close() }()
	// The answer's text goes no further: servers like to repeat the path in it.
	answer, _ := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if response.StatusCode/100 == 2 {
		return nil
	}
	failure := delivery.Answer(response.StatusCode, response.Header, n)
	if delivery.WantsTLS(string(answer)) {
		failure.Refused, failure.Detail = 0, "the url must begin with https://"
	}
	return failure
}
