package online

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/online/internal/screen"
)

// tally keeps the counts and recent errors that Status reports.
type tally struct {
	learned, flagged, scored int
	first                    int64
	value                    float64
	mae, naiveMAE            float64
	suspect                  screen.Fault // of the newest measurement
}

// count takes a result before past has moved on to its period.
func (t *tally) count(index int64, r *Result, fault screen.Fault, past *models.History, memory int) {
	if past.Len() == 0 {
		t.first = index
	}
	t.value, t.suspect = r.Actual, fault
	if fault != screen.None {
		t.flagged++
		return
	}
	t.learned++
	if past.Observed(0) {
		t.scored++
		n := float64(min(t.scored, memory))
		t.mae += (math.Abs(r.Error) - t.mae) / n
		t.naiveMAE += (math.Abs(r.Actual-past.Raw(0)) - t.naiveMAE) / n
	}
}

func (t *tally) State(c *state.Codec) {
	c.Ints(&t.learned, &t.flagged, &t.scored)
	state.Values(c, &t.first)
	state.Values(c, &t.value, &t.mae, &t.naiveMAE)
	t.suspect.State(c)
}
