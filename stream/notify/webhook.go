package notify

import (
	"context"
	"strings"

	"github.com/immucast/immucast/stream/wire"
)

// Webhook posts each change of an alert in a request of its own.
type Webhook struct {
	poster poster
	slack  bool
}

// NewWebhook returns a webhook that posts the alert's JSON as it is on NATS,
// or with slack a chat message, which Mattermost and Rocket.Chat also take.
func NewWebhook(e Endpoint, slack bool) *Webhook {
	return &Webhook{newPoster(e), slack}
}

// Send posts one change.
func (w *Webhook) Send(ctx context.Context, alert wire.AlertMessage) error {
	if !w.slack {
		return w.poster.post(ctx, alert, 1)
	}
	return w.poster.post(ctx, slackMessage{Text: headline(alert) + " " + escapeSlack(alert.Text)}, 1)
}

type slackMessage struct {
	Text string `json:"text"`
	// Markup is off, so that the underscores of a name do not turn it to italics.
	Markup bool `json:"mrkdwn"`
}

// escapeSlack keeps text from becoming a link or a mention.
var escapeSlack = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace

func headline(alert wire.AlertMessage) string {
	switch {
	case alert.State == wire.Resolved:
		return "🟢 RESOLVED"
	case alert.Severity == critical:
		return "🔴 CRITICAL"
	default:
		return "🟠 WARNING"
	}
}
