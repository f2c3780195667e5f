package outbox_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/immucast/immucast/config"
	"github.com/immucast/immucast/internal/testenv"
	"github.com/immucast/immucast/stream/wire"
)

// changes returns "id state" for each alert that a webhook has had.
func changes(t *testing.T, hook *testenv.Webhook) []string {
	var all []string
	for _, body := range hook.Bodies() {
		var a wire.AlertMessage
		if err := a.UnmarshalJSON([]byte(body)); err != nil {
			t.Fatal(err)
		}
		all = append(all, a.ID+" "+a.State)
	}
	return all
}

func TestAnOutageHoldsUpOnlyItsOwnSink(t *testing.T) {
	r := newRig(t)
	db, _ := r.withInflux()
	hook := r.withWebhook("chat")
	db.Stop()
	box := r.open()
	r.run(box)
	r.forecasts(0, 2500, 1)
	r.publish("immucast.alert.load-a", alert("a", wire.Firing))

	testenv.Eventually(t, "the alert", func() bool { return len(hook.Bodies()) == 1 })
	testenv.Eventually(t, "the outage to show", func() bool {
		s := r.status(box, "influx")
		return s.Err != nil && s.Depth == 2501 && s.Age > 0
	})
	r.expectFirstNeeded(1)

	db.Start()
	r.drain(box, "influx")
	r.drain(box, "webhook-chat")
	if s := r.status(box, "influx"); s.Err != nil || s.Age != 0 || db.Count("forecast", "value") != 2500 || db.Count("forecast_alert", "id") != 1 {
		t.Errorf("after the outage: %+v with %d forecasts", s, db.Count("forecast", "value"))
	}
	r.expectFirstNeeded(2502)
	r.expectMetric(`immucast_outbox_delivered_total{sink="influx"} 2501`)
}

func TestWhatADeadDaemonHeldComesFirst(t *testing.T) {
	for _, redeliveryDue := range []bool{false, true} {
		r := newRig(t)
		db, _ := r.withInflux()
		box := r.open()
		r.forecasts(0, 300, 1)
		consumer, err := r.Stream.Consumer(t.Context(), "outbox-influx")
		r.must(err)
		if !redeliveryDue {
			settings := consumer.CachedInfo().Config
			settings.AckWait = time.Hour
			consumer, err = r.Stream.UpdateConsumer(t.Context(), settings)
			r.must(err)
		}
		held, err := consumer.Fetch(300)
		r.must(err)
		for range held.Messages() {
		}
		r.forecasts(200, 2000, 2) // the first 100 replace what is held
		if redeliveryDue {
			time.Sleep(2 * consumer.CachedInfo().Config.AckWait)
		}

		r.run(box)
		r.drain(box, "influx")
		if got := db.Query("SELECT count(value), sum(value) FROM forecast")[0].Numbers; got["count"] != 2000 || got["sum"] != 200+2*1800 {
			t.Errorf("with redelivery due %t: got %v", redeliveryDue, got)
		}
	}
}

func TestAlertsArriveOnceAndInOrderThroughFailuresAndHandovers(t *testing.T) {
	r := newRig(t)
	hook := r.withWebhook("chat")
	hook.Set(func(w http.ResponseWriter, request *http.Request) bool {
		return hook.Requests()%7 == 0 && testenv.Answer(http.StatusBadGateway)(w, request)
	})
	box := r.open()
	var want []string
	for i := range 20 {
		id := strconv.Itoa(i)
		r.publish("immucast.alert.load-a", alert(id, wire.Firing), alert(id, wire.Resolved))
		r.forecasts(0, 3, 1)
		want = append(want, id+" firing", id+" resolved")
	}
	for _, enough := range []int{5, 18, 40} {
		stop := r.run(r.open())
		testenv.Eventually(t, "more alerts", func() bool { return len(hook.Bodies()) >= enough })
		stop()
	}
	if got := changes(t, hook); !slices.Equal(got, want) || r.status(box, "webhook-chat").Depth != 0 {
		t.Errorf("got %q", got)
	}
}

func TestDeliveryGoesOnAfterNATSRestarts(t *testing.T) {
	r := newRig(t)
	db, proxy := r.withInflux()
	proxy.Set(testenv.Answer(http.StatusServiceUnavailable))
	r.forecasts(0, 1500, 1)
	r.run(r.open())
	testenv.Eventually(t, "an attempt", func() bool { return proxy.Requests() > 0 })
	r.stopNATS()
	proxy.Set(nil)
	testenv.Eventually(t, "the batch in hand", func() bool { return db.Count("forecast", "value") > 0 })
	r.startNATS()
	testenv.Eventually(t, "the rest", func() bool { return db.Count("forecast", "value") == 1500 })
}

func TestNobodyIsToldOfThePast(t *testing.T) {
	r := newRig(t)
	db, _ := r.withInflux()
	hook := r.withWebhook("chat")
	r.publish("immucast.alert.load-a", alert("before the webhook existed", wire.Firing))
	box := r.open()
	r.run(box)
	past := alert("history", wire.Firing)
	past.History, past.At = true, start.Add(-time.Hour)
	r.publish("immucast.past-alert.load-a", past)
	r.publish("immucast.alert.load-a", past, "not an alert", struct{}{}, alert("live", wire.Resolved))
	r.publish("immucast.forecast.load-a", "not a forecast")
	r.drain(box, "webhook-chat")
	r.drain(box, "influx")
	if got := changes(t, hook); !slices.Equal(got, []string{"live resolved"}) {
		t.Errorf("the webhook got %q", got)
	}
	if got := db.Count("forecast_alert", "id"); got != 3 {
		t.Errorf("InfluxDB has %d alerts, want 3", got)
	}
}

func TestARefusalIsCountedAndPassedOver(t *testing.T) {
	r := newRig(t)
	hook := r.withWebhook("chat")
	hook.Set(testenv.Answer(http.StatusBadRequest))
	box := r.open()
	r.run(box)
	r.publish("immucast.alert.load-a", alert("a", wire.Firing))
	r.drain(box, "webhook-chat")
	if r.status(box, "webhook-chat").Err == nil {
		t.Error("the refusal does not show")
	}
	hook.Set(nil)
	r.publish("immucast.alert.load-a", alert("b", wire.Firing))
	r.drain(box, "webhook-chat")
	if got := changes(t, hook); !slices.Equal(got, []string{"b firing"}) || r.status(box, "webhook-chat").Err != nil {
		t.Errorf("got %q", got)
	}
	r.expectMetric(`immucast_outbox_dropped_total{sink="webhook"} 1`)
}

func TestRetryAfterIsHonoured(t *testing.T) {
	r := newRig(t)
	hook := r.withWebhook("chat")
	times := make(chan time.Time, 2)
	hook.Set(func(w http.ResponseWriter, request *http.Request) bool {
		times <- time.Now()
		w.Header().Set("Retry-After", "1")
		return hook.Requests() == 1 && testenv.Answer(http.StatusTooManyRequests)(w, request)
	})
	box := r.open()
	r.run(box)
	r.publish("immucast.alert.load-a", alert("a", wire.Firing))
	r.drain(box, "webhook-chat")
	if first, second := <-times, <-times; second.Sub(first) < time.Second {
		t.Errorf("retried after %v", second.Sub(first))
	}
	r.expectMetric(`immucast_outbox_failures_total{sink="webhook"} 1`)
}

func TestARemovedSinkStopsHoldingTheStream(t *testing.T) {
	r := newRig(t)
	r.withWebhook("old")
	r.open()
	r.forecasts(0, 2, 1)
	r.expectFirstNeeded(3) // forecasts are nothing to a webhook
	r.publish("immucast.alert.load-a", alert("a", wire.Firing))
	r.forecasts(0, 2, 1)
	r.expectFirstNeeded(3)

	r.Config = config.Default()
	r.run(r.open())
	testenv.Eventually(t, "the consumer to go", func() bool {
		info, err := r.Stream.Info(t.Context())
		return err == nil && info.State.Consumers == 0
	})
	r.expectFirstNeeded(6)
}

func TestASuccessorRefreshesWhatIsFiring(t *testing.T) {
	r := newRig(t)
	server := testenv.StartAlertmanager(t)
	r.Config.Alertmanager.URLs = []config.Secret{config.Secret(server.URL)}
	var asked atomic.Int32
	r.Firing = func(context.Context) ([]wire.AlertMessage, error) {
		if asked.Add(1) == 1 {
			return nil, errors.New("still replaying")
		}
		past := alert("history", wire.Firing)
		past.History, past.Series = true, "load-b"
		return []wire.AlertMessage{past, alert("a", wire.Firing)}, nil
	}
	r.run(r.open())
	testenv.Eventually(t, "the refresh", func() bool { return len(server.Active()) > 0 })
	if got := server.Active(); len(got) != 1 || got[0].Annotations["id"] != "a" {
		t.Errorf("got %+v", got)
	}
	r.publish("immucast.alert.load-a", alert("a", wire.Resolved))
	testenv.Eventually(t, "the alert to resolve", func() bool { return len(server.Active()) == 0 })
}

// BenchmarkDrain times a backlog of forecasts on its way into a real InfluxDB.
func BenchmarkDrain(b *testing.B) {
	r := newRig(b)
	db := testenv.StartInflux(b)
	r.Config.Influx = config.Influx{URL: db.URL, Bucket: db.Bucket}
	r.forecasts(0, b.N, 61250)
	box := r.open()
	b.ResetTimer()
	r.run(box)
	r.drain(box, "influx")
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "messages/s")
}
