package neural

import (
	"math"

	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models/internal/search"
)

// The largest network that a search can describe.
const (
	mostLag    = 20
	mostHidden = 20
)

// topology is a network's inputs, as lags in rising order, and hidden units.
type topology struct {
	lags   []int
	hidden int
}

// size is the number of weights.
func (t topology) size() int { return t.hidden*(len(t.lags)+2) + 1 }

// space is the topologies that a search may choose from.
type space struct{ lags, hidden int }

// newSearch returns opt-aiNet with 10 cells, 3 clones each and no suppression.
func (s space) newSearch(seed uint64) *search.Search {
	return search.New(search.Config{
		Method: search.OptAiNet, Genes: 1 + s.lags, Population: 10, Betas: []float64{1, 2, 4}, Seed: seed,
	})
}

// topology reads a cell. Its first gene spans the sizes of the hidden layer,
// and gene k turns lag k on if it is positive. With none on, lag 1 is.
func (s space) topology(genes []float64) topology {
	t := topology{hidden: 1 + int(math.Round((genes[0]+1)/2*float64(s.hidden-1)))}
	for lag := 1; lag <= s.lags; lag++ {
		if genes[lag] > 0 {
			t.lags = append(t.lags, lag)
		}
	}
	if t.lags == nil {
		t.lags = []int{1}
	}
	return t
}

func (t *topology) State(c *state.Codec) {
	c.Bounded(&t.hidden, 1, mostHidden)
	state.Resize(c, &t.lags, mostLag)
	for i := range t.lags {
		c.Bounded(&t.lags[i], 1, mostLag)
	}
}
