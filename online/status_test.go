package online_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/immucast/immucast/online"
)

func TestBriefIsStatusWithoutWhatTakesTime(t *testing.T) {
	s := fresh(t, online.Config{Kind: "load", Horizon: 48, Inputs: []string{"temp"}, Alerts: online.AlertConfig{UpperLimit: new(1.0)}})
	observeAll(s, syntheticLoad(30*time.Minute, 20))
	want := s.Status()
	if len(want.Alerts) == 0 || len(want.InputFaults) == 0 || len(want.Forecasts) != 48 {
		t.Fatalf("the case shows too little: %+v", want)
	}
	want.Forecasts, want.Leads, want.DayAhead, want.Limits, want.Excluded, want.Experts = nil, nil, online.LeadScores{}, nil, nil, nil
	if got := s.Brief(); fmt.Sprint(got) != fmt.Sprint(want) { // which takes NaN for NaN
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}
