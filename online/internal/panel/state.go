package panel

import (
	"slices"

	"github.com/immucast/immucast/internal/state"
)

const (
	// MaxExperts is how many a panel takes.
	MaxExperts    = 32
	maxSpecLength = 1024
)

// State lists all that was learned, for saving and restoring. The saved experts
// need not be the panel's own: one that is new starts with no weight, beside the
// others' record. Version 1 did not name its experts, so StateOf is told them.
func (p *Panel) State(c *state.Codec) { p.StateOf(c, nil) }

// StateOf is State for a snapshot that may be of version 1, with the given experts.
func (p *Panel) StateOf(c *state.Codec, unnamed []string) {
	saved := unnamed
	if c.Version() >= 2 {
		saved = slices.Clone(p.specs)
		state.Resize(c, &saved, MaxExperts)
		for i := range saved {
			c.String(&saved[i], maxSpecLength)
		}
	}
	if slices.Equal(saved, p.specs) {
		p.ownState(c)
		return
	}
	old, err := New(saved, p.setting, p.tuning)
	if c.Require(err == nil, "expert"); err == nil {
		old.ownState(c)
		p.inherit(old)
	}
}

func (p *Panel) ownState(c *state.Codec) {
	for k := range p.experts {
		p.experts[k].State(c)
	}
	for i := range p.anchors {
		p.anchors[i].State(c)
	}
	state.Values(c, &p.turbulence)
	for i := range p.curve {
		state.Values(c, &p.curve[i].Value, &p.curve[i].Usual)
		state.Fixed(c, p.curve[i].Bounds[:])
	}
}

// inherit takes over a panel that has other experts.
func (p *Panel) inherit(old *Panel) {
	p.turbulence, p.curve = old.turbulence, old.curve
	places := make([]int, len(p.specs))
	for k, spec := range p.specs {
		if places[k] = slices.Index(old.specs, spec); places[k] >= 0 {
			p.experts[k] = old.experts[places[k]]
		}
	}
	for i := range p.anchors {
		p.anchors[i].inherit(&old.anchors[i], places)
	}
}
