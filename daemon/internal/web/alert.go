package web

import (
	"cmp"
	"slices"
	"time"

	"github.com/immucast/immucast/online"
	"github.com/immucast/immucast/stream/wire"
)

// Alert is the state of one incident.
type Alert struct {
	ID       string `json:"id"`
	Series   string `json:"series"`
	Kind     string `json:"kind"`
	Severity string `json:"severity"`
	// State is "firing" or "resolved".
	State string `json:"state"`
	// Since is when it fired, and At when it last changed.
	Since time.Time `json:"since"`
	At    time.Time `json:"at"`
	Text  string    `json:"text"`
}

// AlertList is the body of /api/v1/alerts.
type AlertList struct {
	// Firing counts the alerts that are firing, listed or not.
	Firing int     `json:"firing"`
	Alerts []Alert `json:"alerts"`
	// Incomplete, if set, says why some alerts may be missing.
	Incomplete string `json:"incomplete,omitempty"`
}

// newAlert describes an alert that a series raised.
func newAlert(series string, a online.Alert) Alert {
	state := wire.Resolved
	if a.Firing {
		state = wire.Firing
	}
	return Alert{
		ID: a.ID, Series: series, Kind: a.Kind, Severity: a.Severity,
		State: state, Since: a.Since, At: a.At, Text: a.Text,
	}
}

// incidents folds changes into one alert for each incident: the firing first,
// worst at the top, and then the newest. A resolved incident keeps the text
// with which it last fired, if that is among the changes, for that says what
// happened.
func incidents(changes []Alert) []Alert {
	changes = slices.Clone(changes)
	slices.SortStableFunc(changes, func(a, b Alert) int {
		return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.State, b.State)) // firing before resolved
	})
	type key struct{ series, id string }
	place := map[key]int{}
	out := []Alert{}
	for _, a := range changes {
		i, seen := place[key{a.Series, a.ID}]
		switch {
		case !seen:
			place[key{a.Series, a.ID}] = len(out)
			out = append(out, a)
		case a.State == wire.Firing:
			out[i] = a
		default:
			out[i].State, out[i].At = a.State, a.At
		}
	}
	slices.SortFunc(out, func(a, b Alert) int {
		return cmp.Or(cmp.Compare(a.urgency(), b.urgency()), b.Since.Compare(a.Since), cmp.Compare(a.ID, b.ID))
	})
	return out
}

func (a Alert) urgency() int {
	if a.State != wire.Firing {
		return len(States)
	}
	return a.causes().rank()
}
