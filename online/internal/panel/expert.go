package panel

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
)

// An expert is wild when it strays from the last value by more than this many
// usual changes a period. It sits out then, and is reset if it stays wild.
const (
	wildChanges = 200
	wildRounds  = 24
)

// expert is one model and its current curve, NaN where it abstains.
type expert struct {
	spec   string
	model  models.Model
	curve  []float64
	wild   int // rounds in a row
	resets int
}

func (e *expert) build(setting models.Setting) (err error) {
	e.model, err = catalog.New(e.spec, setting)
	e.wild = 0
	for i := range e.curve {
		e.curve[i] = math.NaN()
	}
	return err
}

// advance lets the model learn and forecast, and reports whether it is sound.
func (e *expert) advance(past *models.History) (sound bool) {
	defer func() {
		if recover() != nil {
			sound = false
		}
	}()
	e.model.Learn(past)
	e.model.Forecast(past, e.curve)

	e.wild++
	calm, last, reach := true, past.Value(0), wildChanges*past.Scale()
	for i, f := range e.curve {
		if math.Abs(f-last) > reach*float64(i+1) {
			e.curve[i], calm = math.NaN(), false
		}
	}
	if calm {
		e.wild = 0
	}
	return e.wild < wildRounds
}

func (e *expert) State(c *state.Codec) {
	e.model.State(c)
	state.Fixed(c, e.curve)
	c.Ints(&e.wild, &e.resets)
}
