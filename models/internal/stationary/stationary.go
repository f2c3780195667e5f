// Package stationary restates a series so that its mean is near 0 and its
// spread near 1, for models that assume as much:
//
//	z(t) = (x(t) - centre(t)) / scale(t)
//
// For inflows x is the value, standardised by season. For prices it is the
// change, over its volatility. For load it is the change, less its usual value
// for the time and type of day. Centres and scales come from past data only.
package stationary

import (
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
)

// limit bounds |z|, in what a model is shown and in what it forecasts.
const limit = 8

// leastScale keeps z finite, and rounding noise small, on a constant series.
const leastScale = 1e-9

// norm learns the centre and scale of x.
type norm interface {
	state.Holder
	learn(p models.Period, x float64)
	at(p models.Period) (centre, scale float64)
}

// Series is a sliding window of z, and the means to turn forecasts of z back.
type Series struct {
	kind   models.Kind
	norm   norm
	warmUp int // trusted values needed before the norm means anything
	count  int // trusted values seen, up to warmUp

	// The window is the last held elements of each, oldest first.
	held            int
	values          []float64
	trusted         []bool
	centres, scales []float64
}

// WindowOption is the option by which a model lets users size its window.
func WindowOption() models.Option {
	return models.Option{
		Name: "window", Help: "recent periods that the model is fitted to",
		Default: "360", Min: 60, Max: 5000, Whole: true,
	}
}

// New returns an empty series, with the window that WindowOption sets.
func New(s models.Setting, o models.Options) *Series {
	n := int(o.Number("window", 360))
	z := &Series{
		kind:   s.Kind,
		values: make([]float64, n), trusted: make([]bool, n),
		centres: make([]float64, n), scales: make([]float64, n),
	}
	switch s.Kind {
	case models.Load:
		z.norm, z.warmUp = newProfile(s.Cycle), max(2*s.Cycle, 24)
	case models.Price:
		z.norm, z.warmUp = &volatility{}, 24
	default:
		z.kind, z.norm, z.warmUp = models.Inflow, newSeasons(s.Cycle), max(s.Cycle, 24)
	}
	return z
}

// Learn moves the window on with past. It reports whether the model should
// learn too: the newest z is a measurement, and enough came before it.
func (z *Series) Learn(past *models.History) bool {
	n := len(z.values)
	fresh := min(past.Elapsed(), n)
	z.held = min(z.held+fresh, n)
	copy(z.values, z.values[fresh:])
	copy(z.trusted, z.trusted[fresh:])
	copy(z.centres, z.centres[fresh:])
	copy(z.scales, z.scales[fresh:])
	// A gap may be longer than the history, which then says nothing of it.
	clear(z.values[n-fresh:])
	clear(z.trusted[n-fresh:])

	known := min(z.held, past.Len())
	z.fixNorm(past, min(fresh, known))
	if z.measured(past, 0) {
		z.count = min(z.count+1, z.warmUp)
		z.norm.learn(past.Period(0), z.x(past, 0))
		switch z.kind {
		case models.Price: // a return counts in its own scale, which damps jumps
			z.fixNorm(past, 1)
		case models.Inflow: // climate is slow, so the latest statistics are the best
			z.fixNorm(past, known)
		}
	}
	for at := 0; at > -known; at-- {
		z.values[n-1+at], z.trusted[n-1+at] = z.read(past, at), z.measured(past, at)
	}
	return z.trusted[n-1] && z.Ready()
}

// Ready reports whether enough has been measured to fit and forecast.
func (z *Series) Ready() bool { return z.count == z.warmUp }

// Window returns z, oldest first, and which of its values are measurements.
// The others may serve as inputs, but never as targets. Callers only read them.
func (z *Series) Window() (values []float64, trusted []bool) {
	from := len(z.values) - z.held
	return z.values[from:], z.trusted[from:]
}

// Recent is like the last n of Window, but new, and read from past so that it
// has the latest revisions. It is padded with zeros where the series is short.
func (z *Series) Recent(past *models.History, n int) (values []float64, trusted []bool) {
	values, trusted = make([]float64, n), make([]bool, n)
	for at := 0; at > -min(n, z.held, past.Len()); at-- {
		values[n-1+at], trusted[n-1+at] = z.read(past, at), z.measured(past, at)
	}
	return values, trusted
}

// fixNorm gives the newest n periods the centre and scale now in force.
func (z *Series) fixNorm(past *models.History, n int) {
	last := len(z.values) - 1
	for at := 0; at > -n; at-- {
		z.centres[last+at], z.scales[last+at] = z.norm.at(past.Period(at))
	}
}

func (z *Series) read(past *models.History, at int) float64 {
	i := len(z.values) - 1 + at
	return clip((z.x(past, at) - z.centres[i]) / max(z.scales[i], leastScale))
}

func (z *Series) x(past *models.History, at int) float64 {
	if z.kind == models.Inflow {
		return past.Value(at)
	}
	return past.Value(at) - past.Value(at-1)
}

func (z *Series) measured(past *models.History, at int) bool {
	return past.Observed(at) && (z.kind == models.Inflow || past.Observed(at-1))
}

func clip(z float64) float64 { return num.Clamp(z, limit) }

// State lists what the series has learned.
func (z *Series) State(c *state.Codec) {
	z.norm.State(c)
	c.Bounded(&z.count, 0, z.warmUp)
	c.Bounded(&z.held, 0, len(z.values))
	state.Fixed(c, z.values)
	state.Fixed(c, z.centres)
	state.Fixed(c, z.scales)
	for i := range z.trusted {
		c.Bools(&z.trusted[i])
	}
}
