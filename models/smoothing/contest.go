package smoothing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/immucast/immucast/models"
)

// contest ranks candidates by their recent absolute errors, one period ahead.
type contest struct {
	keep   float64
	losses []float64
}

// newContest remembers about eight weeks of load, or else 300 periods or
// three cycles, whichever is longer.
func newContest(s models.Setting, candidates int) contest {
	memory := max(300, 3*s.Cycle)
	if s.Kind == models.Load {
		memory = 56 * s.Cycle
	}
	return contest{keep: 1 - 1/float64(memory), losses: make([]float64, candidates)}
}

func (c contest) score(candidate int, miss float64) {
	c.losses[candidate] = c.keep*c.losses[candidate] + math.Abs(miss)
}

// leader is the first of the candidates with the least error.
func (c contest) leader() int { return floats.MinIdx(c.losses) }
