package models_test

import (
	"math"
	"testing"

	"github.com/immucast/immucast/models"
)

// daily is a load with a daily shape and nothing else.
func daily(index int64) float64 { return 100 + 30*math.Sin(2*math.Pi*float64(index%24)/24) }

func tenDays() *models.History {
	h := models.NewHistory(models.Setting{Kind: models.Load, Cycle: 24, Horizon: 1}, models.Transform{}, nil)
	for index := range int64(240) {
		h.Add(index, daily(index))
	}
	return h
}

// wantShape checks that the newest n periods are the daily shape times a factor.
func wantShape(t *testing.T, h *models.History, n int, factor float64) {
	t.Helper()
	for at := 0; at > -n; at-- {
		want := factor * daily(h.Index()+int64(at))
		if math.Abs(h.Raw(at)/want-1) > 1e-9 || math.Abs(h.Encode(want)-h.Value(at)) > 1e-9 {
			t.Fatalf("offset %d holds %g (%g), want %g (%g)", at, h.Raw(at), h.Value(at), want, h.Encode(want))
		}
	}
}

// A gap of 10¹² periods would never end if its cost grew with its length.
func TestAGapOfAnyLengthFollowsTheSeason(t *testing.T) {
	for _, gap := range []int64{1, 30, 1000, 1e12} {
		h := tenDays()
		h.Add(240+gap, daily(240+gap))
		wantShape(t, h, h.Len(), 1)
		if !h.Observed(0) || h.Observed(-1) || h.Unseen() != 0 {
			t.Errorf("after a gap of %d, the wrong periods count as measured", gap)
		}
	}
}

func TestRetractPutsTheSeasonInPlaceOfFalseValues(t *testing.T) {
	h := tenDays()
	for index := range int64(5) {
		h.Add(240+index, 77)
	}
	h.Retract(5)
	wantShape(t, h, 48, 1)
	if h.Observed(-4) || !h.Observed(-5) || h.Unseen() != 5 {
		t.Error("the wrong periods count as measured")
	}
}

func TestRescaleHidesANewLevelFromModels(t *testing.T) {
	h := tenDays()
	before := h.Value(-3)
	h.Rescale(1000)
	h.Add(240, 1000*daily(240))
	wantShape(t, h, 241, 1000)
	if h.Value(-4) != before || h.TransformInForce() != "log" {
		t.Errorf("a value went from %g to %g, on the scale %s", before, h.Value(-4), h.TransformInForce())
	}
}
