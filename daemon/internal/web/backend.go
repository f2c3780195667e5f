// Package web serves the dashboard, the JSON API, the health probes and the
// line-protocol endpoint, and renders the backtest report.
//
// Its exported structs are the API's JSON, described in openapi.json. They all
// survive a JSON round trip, so daemons can also pass them to each other.
package web

import (
	"context"
	"errors"
	"time"
)

// Backend is the daemon as HTTP sees it. Its methods are called concurrently.
// The text of their errors is shown to the client, so it must hold no secret.
// An error that is not named here becomes a 503, which clients retry.
type Backend interface {
	// List returns one page of series. See [Select] and [Merge].
	List(ctx context.Context, q Query) (Page, error)

	// Series describes one series, or fails with [ErrNotFound]. The server
	// fills in Detail.History and Detail.Incidents.
	Series(ctx context.Context, name string) (Detail, error)

	// History returns up to limit of a series' newest points, oldest first.
	// If finding them takes long it may return fewer, and more the next time.
	History(ctx context.Context, name string, limit int) ([]Point, error)

	// Alerts returns the firing alerts and recent changes of one series, or
	// of all if series is empty. Order is free, and an incident may appear
	// several times: the server keeps its last change, counts, sorts and cuts.
	Alerts(ctx context.Context, series string) (AlertList, error)

	// Checks reports this daemon's health. It must not block.
	Checks() []Check

	// Write stores the measurements in a body of line protocol, and returns
	// once they are stored. Precision is from wire.ParsePrecision. Good lines
	// are stored even if it fails with [ErrInvalid].
	Write(ctx context.Context, body []byte, precision time.Duration) error
}

// The errors that a Backend wraps to choose the reply's status.
var (
	ErrNotFound = errors.New("no such series") // 404
	ErrInvalid  = errors.New("partial write")  // 400: sending it again would not help
	ErrTooLarge = errors.New("too large")      // 413: the client splits the batch
)

// Check is one named part of the daemon's health.
type Check struct {
	// Name is a word from a fixed set, such as "nats" or "influx".
	Name string `json:"name"`
	OK   bool   `json:"ok"`
	// Detail says what is wrong, and what to do about it.
	Detail string `json:"detail,omitempty"`
	Impact Impact `json:"impact"`
}

// Impact is what the failure of a check means.
type Impact string

// The impacts, from least to worst.
const (
	Degraded  Impact = "degraded"  // forecasts go on; both probes answer 200
	Unready   Impact = "unready"   // input is not being taken; /readyz answers 503
	Unhealthy Impact = "unhealthy" // a restart is called for; both answer 503
)

// Health is the body of /healthz and /readyz.
type Health struct {
	// Status is "ok", or the worst impact among the failing checks.
	Status string  `json:"status"`
	Checks []Check `json:"checks"`
}
