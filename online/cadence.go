package online

import (
	"fmt"
	"time"

	"github.com/immucast/immucast/internal/state"
)

// How many spacings in a row make a new cadence, rather than a stray stamp or
// a few lost points.
const (
	finerAfter   = 3
	coarserAfter = 5
)

// cadence watches the spacing of a feed's stamps.
type cadence struct {
	seen bool
	// stamp and index are those of the newest point, taken or not.
	stamp, index int64
	// spacing is the latest in seconds, and skip the latest in periods.
	spacing, skip  int64
	finer, coarser int
}

// note takes a stamp, and the period nearest to it.
func (c *cadence) note(t time.Time, index int64, step time.Duration) {
	spacing, skip, seconds := t.Unix()-c.stamp, index-c.index, int64(step/time.Second)
	switch {
	case !c.seen:
	case skip == -1 && !c.changed(): // points out of order, which is not a coarser feed
		c.coarser = 0
		return
	case spacing <= seconds/25: // a repeat or a revision
		return
	case 4*spacing < 3*seconds:
		c.finer, c.coarser = min(c.finer+1, finerAfter), 0
		c.spacing = spacing
	case skip <= 1:
		c.finer, c.coarser = 0, 0
	case c.changed(): // a gap says nothing of the cadence
	case c.coarser > 0 && 4*max(skip-c.skip, c.skip-skip) <= max(skip, c.skip): // months are 4 or 5 weeks
		c.coarser++
		c.spacing = spacing
	default:
		c.finer, c.coarser = 0, 1
	}
	c.seen, c.stamp, c.index, c.skip = true, t.Unix(), index, skip
}

func (c *cadence) changed() bool { return c.finer >= finerAfter || c.coarser >= coarserAfter }

func (c *cadence) describe(step string) string {
	spacing := time.Duration(c.spacing) * time.Second
	every := fmt.Sprintf("%.0f minutes", spacing.Minutes())
	if spacing > 47*time.Hour {
		every = fmt.Sprintf("%.0f days", spacing.Hours()/24)
	} else if spacing > 119*time.Minute {
		every = fmt.Sprintf("%.0f hours", spacing.Hours())
	}
	return fmt.Sprintf("points now come about every %s, but the series' step is %s; restore the feed or change the step", every, step)
}

func (c *cadence) State(codec *state.Codec) {
	codec.Bools(&c.seen)
	state.Values(codec, &c.stamp, &c.index, &c.spacing, &c.skip)
	codec.Ints(&c.finer, &c.coarser)
}
