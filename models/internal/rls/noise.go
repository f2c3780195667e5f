package rls

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// Noise follows the size of a regression's errors.
type Noise struct {
	// Knee is the error, in usual errors, beyond which weights fall.
	Knee  float64
	size  float64
	count int
}

// Variance takes an error and returns the variance to learn it with. That
// grows in proportion for large errors (Huber's weights), which aims the fit
// between the mean and the median, and keeps outliers from steering it.
func (n *Noise) Variance(err float64) float64 {
	n.count++
	size := math.Abs(err)
	// The first guess, of 1, counts as a few errors.
	usual := max(1e-3, n.size+(1-n.size)*4/float64(n.count*n.count+3))
	n.size += (min(size, 6*usual) - n.size) / float64(min(n.count, 500))
	return math.Pi / 2 * usual * max(usual, size/n.Knee)
}

// State lists what was learned, for saving and restoring.
func (n *Noise) State(c *state.Codec) {
	state.Values(c, &n.size)
	c.Ints(&n.count)
}
