package testenv

import (
	"encoding/json"
	"testing"
	"time"
)

// Alertmanager is a real Prometheus Alertmanager that notifies nobody. Like
// any other, it forgets its alerts when it is stopped.
type Alertmanager struct{ *server }

// StartAlertmanager starts a server that ends with the test.
func StartAlertmanager(tb testing.TB) *Alertmanager {
	tb.Helper()
	program, address := Tool(tb, "alertmanager", "prometheus-alertmanager"), FreeAddr(tb)
	s := newServer(tb, "http://"+address, "/-/ready")
	config := WriteFile(tb, s.folder, "alertmanager.yml", "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n")
	s.argv = []string{program, "--config.file", config, "--storage.path", s.folder, "--web.listen-address", address, "--cluster.listen-address="}
	s.Start()
	return &Alertmanager{s}
}

// ActiveAlert is an alert as Alertmanager lists it.
type ActiveAlert struct {
	Labels, Annotations map[string]string
	StartsAt, EndsAt    time.Time
}

// Active returns the alerts that are firing.
func (a *Alertmanager) Active() []ActiveAlert {
	a.tb.Helper()
	response, err := a.client.Get(a.URL + "/api/v2/alerts")
	if err != nil {
		a.tb.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	var alerts []ActiveAlert
	if err := json.NewDecoder(response.Body).Decode(&alerts); err != nil {
		a.tb.Fatal(err)
	}
	return alerts
}
