// Package rls fits a linear model by recursive least squares.
package rls

import (
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models/internal/kernel"
)

// smallOrder is the largest filter whose scratch is on the stack.
const smallOrder = 48

// Bank is many filters of one size. A grid has millions of filters, so they hold
// no pointers of their own for the garbage collector to follow.
//
// Each keeps its coefficients' covariance factored as U·D·Uᵀ, with U unit upper
// triangular. The factors stay positive definite in 32 bits, where the plain
// covariance would not.
type Bank struct {
	count, inputs, order int
	prior                float32
	// values has all coefficients, then all D, and then all U unless those are in packed.
	values  []float32
	packed  []int16
	scratch []float32
}

// Filter is one of a Bank.
type Filter struct {
	bank  *Bank
	place int
}

// NewBank returns filters whose coefficients start at 0 with the prior variance.
func NewBank(count, inputs int, prior float64) Bank { return newBank(count, inputs, prior, false) }

// NewPackedBank is NewBank in half the memory, with U in 16 bits. U only steers
// each step, so a filter that remembers no more than a few thousand points loses nothing.
func NewPackedBank(count, inputs int, prior float64) Bank { return newBank(count, inputs, prior, true) }

// New returns a single filter.
func New(inputs int, prior float64) Filter { return new(NewBank(1, inputs, prior)).At(0) }

func newBank(count, inputs int, prior float64, packed bool) Bank {
	b := Bank{count: count, inputs: inputs, order: kernel.Pad(inputs), prior: float32(prior)}
	if size := count * kernel.TriangleSize(b.order); packed {
		b.values, b.packed = make([]float32, 2*count*b.order), make([]int16, size)
	} else {
		b.values = make([]float32, 2*count*b.order+size)
	}
	if b.order > smallOrder {
		b.scratch = make([]float32, 2*b.order)
	}
	for i := range count {
		variances := b.At(i).diagonal()[:inputs]
		for j := range variances {
			variances[j] = b.prior
		}
	}
	return b
}

// Len is the number of filters.
func (b *Bank) Len() int { return b.count }

// At returns one of them.
func (b *Bank) At(i int) Filter { return Filter{b, i} }

// State lists what all have learned, for saving and restoring.
func (b *Bank) State(c *state.Codec) {
	for i := range b.count {
		b.At(i).State(c)
	}
}

// Coefficients returns the fit's, which the caller must not change.
func (f Filter) Coefficients() []float32 { return f.bank.values[f.place*f.bank.order:][:f.bank.inputs] }

// Coefficient returns the i-th of those.
func (f Filter) Coefficient(i int) float64 { return float64(f.Coefficients()[i]) }

func (f Filter) diagonal() []float32 {
	return f.bank.values[(f.bank.count+f.place)*f.bank.order:][:f.bank.order]
}

func (f Filter) upper() kernel.Triangle[float32] {
	size := kernel.TriangleSize(f.bank.order)
	return f.bank.values[2*f.bank.count*f.bank.order+f.place*size:][:size]
}

func (f Filter) packedUpper() kernel.Triangle[int16] {
	size := kernel.TriangleSize(f.bank.order)
	return f.bank.packed[f.place*size:][:size]
}

// Predict returns the fit at x.
func (f Filter) Predict(x []float32) float64 { return float64(kernel.Dot(f.Coefficients(), x)) }

// Learn takes the error that Predict made at x, and the variance of the noise
// in it, which is positive. Earlier points then lose weight by forgetting, in
// (0, 1]; no variance grows past the prior, so a flat stretch cannot wind it up.
func (f Filter) Learn(x []float32, err, noise, forgetting float64) {
	f.update(x, err, noise, float32(1/forgetting), f.bank.prior)
}

func (f Filter) update(x []float32, err, noise float64, growth, ceiling float32) (total float32) {
	var small [2 * smallOrder]float32
	b, scratch := f.bank, small[:]
	if b.scratch != nil {
		scratch = b.scratch
	}
	if len(x) < b.order {
		copy(scratch, x)
		x = scratch[:b.order]
	}
	step := kernel.Update{
		X: x, Coefficients: f.Coefficients()[:b.order], Diagonal: f.diagonal(), Gain: scratch[b.order:],
		Err: float32(err), Noise: float32(noise), Growth: growth, Ceiling: ceiling,
	}
	if b.packed != nil {
		return f.packedUpper().Learn(&step)
	}
	return f.upper().Learn(&step)
}

// State lists what was learned, for saving and restoring.
func (f Filter) State(c *state.Codec) {
	state.Fixed(c, f.Coefficients())
	state.Fixed(c, f.diagonal()[:f.bank.inputs])
	if f.bank.packed != nil {
		triangleState(c, f.packedUpper(), f.bank.order)
	} else {
		triangleState(c, f.upper(), f.bank.order)
	}
}

func triangleState[T kernel.Entry](c *state.Codec, u kernel.Triangle[T], order int) {
	if c.Version() >= 2 {
		state.Fixed(c, u)
		return
	}
	// Version 1 had 32 bits, and whole tiles of 8 × 8 on the diagonal too.
	var tile [8][8]float32
	for column := 0; column < order; column += 8 {
		for row := 0; row <= column; row += 8 {
			state.Records(c, tile[:])
			for j := range tile {
				for i, entry := range tile[j][:min(8, column+j-row)] {
					u.Set(row+i, column+j, entry)
				}
			}
		}
	}
}
