package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/stream/wire"
)

func TestAnIncidentIsToldOnceAcrossRestarts(t *testing.T) {
	t.Parallel()
	manager, plain, slack := testenv.StartAlertmanager(t), testenv.StartWebhook(t), testenv.StartWebhook(t)
	slack.Set(testenv.Answer(http.StatusServiceUnavailable))
	d := startDaemon(t, fmt.Sprintf("[alertmanager]\nurl = %q\n[[webhook]]\nurl = %q\n[[webhook]]\nformat = 'slack'\nurl = %q\n",
		manager.URL, plain.URL, slack.URL)+spikesOnly)
	before, spike, after := spikyLoad()
	c := d.connect()

	succeed(t, "send", csvFile(t, append(append(before[:len(before):len(before)], spike), after...)), "--series", "past", "--history", "--nats", d.natsURL())
	results[wire.AlertMessage](c, "immucast.past-alert.past", 2)

	c.publish("live", before...)
	c.publish("live", spike)
	fired := c.alerts("live", 1)[0]
	awaitFiring := func() {
		t.Helper()
		testenv.Eventually(t, "Alertmanager to have the alert", func() bool { return len(manager.Active()) > 0 })
		if got := manager.Active(); len(got) != 1 || got[0].Labels["series"] != "live" || got[0].Annotations["summary"] != fired.Text {
			t.Fatalf("Alertmanager has %+v", got)
		}
	}
	awaitFiring()
	d.awaitTrouble("webhook-slack", "answered 503")

	d.stop()
	manager.Stop()
	manager.Start()
	slack.Set(nil)
	d.start()
	awaitFiring()

	c.publish("live", after...)
	testenv.Eventually(t, "the end of the incident to be told", func() bool {
		return len(manager.Active()) == 0 && len(plain.Bodies()) >= 2 && len(slack.Bodies()) >= 2
	})
	got := plain.Bodies()
	if len(got) != 2 || !strings.Contains(got[0], `"state":"firing"`) || !strings.Contains(got[1], `"state":"resolved"`) || !strings.Contains(got[1], fired.ID) {
		t.Errorf("the plain webhook got %q", got)
	}
	if got = slack.Bodies(); len(got) != 2 || !strings.Contains(got[0], fired.Text) || !strings.Contains(got[1], "RESOLVED") {
		t.Errorf("the Slack webhook got %q", got)
	}
}
