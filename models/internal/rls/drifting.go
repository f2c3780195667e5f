package rls

import (
	"math"

	"github.com/immucast/immucast/internal/state"
)

// Walk describes coefficients that wander, as in a Kalman filter: each starts
// at 0 with a prior variance, and gains its drift in variance with every point.
// Both are in units of the noise's variance.
//
// The drift is added to D in U·D·Uᵀ, which is exact for the first coefficient,
// and for a later one also moves those before it. So list the fastest first.
type Walk []stride

// stride is n coefficients that wander alike.
type stride struct {
	n            int
	prior, drift float32
}

// Add appends n coefficients.
func (w *Walk) Add(n int, prior, drift float64) {
	*w = append(*w, stride{n, float32(prior), float32(drift)})
}

// Len is the number of coefficients.
func (w Walk) Len() (n int) {
	for _, s := range w {
		n += s.n
	}
	return n
}

// DriftingBank is a [Bank] whose coefficients follow a Walk.
type DriftingBank struct {
	bank Bank
	walk Walk
}

// Drifting is one of a DriftingBank.
type Drifting struct {
	of    *DriftingBank
	place int
}

// NewFilter returns a single filter for the walk.
func (w Walk) NewFilter() Drifting { return new(w.NewBank(1)).At(0) }

// NewBank returns many.
func (w Walk) NewBank(count int) DriftingBank { return w.start(NewBank(count, w.Len(), 0)) }

// NewPackedBank saves memory as [NewPackedBank] does, if the walk is short. It is
// only for coefficients that drift fast, and features that are far from collinear.
func (w Walk) NewPackedBank(count int) DriftingBank {
	return w.start(newBank(count, w.Len(), 0, w.Len() <= smallOrder))
}

func (w Walk) start(b Bank) DriftingBank {
	for i := range b.count {
		variances := b.At(i).diagonal()
		for _, s := range w {
			for j := range s.n {
				variances[j] = s.prior
			}
			variances = variances[s.n:]
		}
	}
	return DriftingBank{b, w}
}

// At returns one of them.
func (b *DriftingBank) At(i int) Drifting { return Drifting{b, i} }

// Coefficients returns those of n filters in a row, each padded with zeros to a multiple of 8.
func (b *DriftingBank) Coefficients(first, n int) []float32 {
	return b.bank.values[first*b.bank.order:][:n*b.bank.order]
}

// State lists what all have learned, for saving and restoring.
func (b *DriftingBank) State(c *state.Codec) { b.bank.State(c) }

func (d Drifting) filter() Filter { return d.of.bank.At(d.place) }

// Coefficients returns the fit's, which the caller must not change.
func (d Drifting) Coefficients() []float32 { return d.filter().Coefficients() }

// Predict returns the fit at x.
func (d Drifting) Predict(x []float32) float64 { return d.filter().Predict(x) }

// Learn takes the error that Predict made at x, and the variance of its noise
// as a multiple of the usual one. It returns the share of the error that is left.
func (d Drifting) Learn(x []float32, err, noise float64) (left float64) {
	total := d.filter().update(x, err, noise, 1, math.MaxFloat32)
	variances := d.filter().diagonal()
	for _, s := range d.of.walk {
		for j, v := range variances[:s.n] {
			if v += s.drift; v > s.prior {
				v = s.prior
			}
			variances[j] = v
		}
		variances = variances[s.n:]
	}
	return noise / float64(total)
}

// FadeFirst multiplies the first coefficient, and what is known of it, by a factor. Once a
// point, that makes it return to 0 as correlated noise does. The filter must not be packed.
func (d Drifting) FadeFirst(factor float32) {
	f := d.filter()
	f.Coefficients()[0] *= factor
	f.diagonal()[0] *= factor * factor
	for upper, column := f.upper(), 1; column < f.bank.inputs; column++ {
		*upper.At(0, column) *= factor
	}
}

// State lists what was learned, for saving and restoring.
func (d Drifting) State(c *state.Codec) { d.filter().State(c) }
