// Package state saves and restores learned state as little-endian bytes.
//
// A type lists its fields once, in a State method, and the same list serves
// both directions, so saving and restoring cannot drift apart.
package state

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"unsafe"
)

// Version is the format that is written. It is raised at most once between releases.
const Version = 2

// Holder is anything with state to save.
type Holder interface {
	State(c *Codec)
}

// Codec either appends the fields that it is shown, or overwrites them from
// saved bytes. After the first error it leaves every field alone.
type Codec struct {
	data      []byte
	version   int
	restoring bool
	err       error
}

// Append adds h's state to dst.
func Append(dst []byte, h Holder) []byte {
	c := Codec{data: dst, version: Version}
	h.State(&c)
	return c.data
}

// Restore overwrites h, which must be built as the saved holder was.
func Restore(data []byte, h Holder) error { return RestoreVersion(data, Version, h) }

// RestoreVersion is Restore for data in the format of the given version.
func RestoreVersion(data []byte, version int, h Holder) error {
	c := Codec{data: data, version: version, restoring: true}
	h.State(&c)
	if c.err == nil && len(c.data) > 0 {
		return fmt.Errorf("%d bytes left over", len(c.data))
	}
	return c.err
}

// Version is the format of the snapshot: the newest when saving, and the one
// that it was saved in when restoring. A field that version n added is visited
// only if Version() >= n, and otherwise keeps what its constructor gave it.
func (c *Codec) Version() int { return c.version }

// Restoring reports whether fields are being overwritten.
func (c *Codec) Restoring() bool { return c.restoring }

// Require fails a restore whose values break an invariant.
func (c *Codec) Require(ok bool, what string) {
	if !ok && c.restoring && c.err == nil {
		c.err = errors.New("invalid " + what)
	}
}

// Number is a fixed-width number.
type Number interface {
	~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float32 | ~float64
}

// Values visits single numbers.
func Values[T Number](c *Codec, values ...*T) {
	for _, v := range values {
		Fixed(c, unsafe.Slice(v, 1))
	}
}

// Fixed visits a slice whose length the constructor has set. It copies memory
// as it lies, which is what lets thousands of series restore in seconds.
func Fixed[T Number](c *Codec, values []T) { Records(c, values) }

// Records is Fixed for structs of numbers with no padding. The order and
// types of their fields become part of the format.
func Records[T any](c *Codec, values []T) {
	if len(values) > 0 {
		c.copy(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0]))))
	}
}

// Narrowed is Fixed for values that had 64 bits before the given version.
func Narrowed(c *Codec, values []float32, since int) {
	if c.version >= since {
		Fixed(c, values)
		return
	}
	wide := make([]float64, len(values))
	Fixed(c, wide)
	for i, v := range wide {
		values[i] = float32(v)
	}
}

// Slice visits a slice of varying length, at most limit.
func Slice[T Number](c *Codec, values *[]T, limit int) {
	Resize(c, values, limit)
	Fixed(c, *values)
}

// Resize visits only a slice's length; the caller then visits each element.
func Resize[T any](c *Codec, values *[]T, limit int) {
	n := len(*values)
	c.Bounded(&n, 0, limit)
	if n > cap(*values) {
		*values = append(make([]T, 0, n), *values...)
	}
	*values = (*values)[:n]
}

// Ints visits integers as 64 bits each.
func (c *Codec) Ints(values ...*int) {
	for _, v := range values {
		wide := int64(*v)
		Values(c, &wide)
		*v = int(wide)
	}
}

// Bounded visits an integer that must lie in [low, high], such as an index.
func (c *Codec) Bounded(v *int, low, high int) {
	n := *v
	c.Ints(&n)
	c.Require(low <= n && n <= high, "length or index")
	if c.err == nil {
		*v = n
	}
}

// Bools visits flags as a byte each.
func (c *Codec) Bools(values ...*bool) {
	for _, v := range values {
		var b uint8
		if *v {
			b = 1
		}
		Values(c, &b)
		*v = b != 0
	}
}

// String visits text of at most limit bytes.
func (c *Codec) String(s *string, limit int) {
	b := []byte(*s)
	Slice(c, &b, limit)
	*s = string(b)
}

// Random visits a generator, so that it goes on with the same sequence.
func (c *Codec) Random(source *rand.PCG) {
	b, _ := source.MarshalBinary() // never fails
	Fixed(c, b)
	c.Require(source.UnmarshalBinary(b) == nil, "random generator")
}

func (c *Codec) copy(field []byte) {
	switch {
	case c.err != nil:
	case !c.restoring:
		c.data = append(c.data, field...)
	case binary.NativeEndian.Uint16([]byte{1, 0}) != 1:
		c.err = errors.New("saved state needs a little-endian machine")
	case len(c.data) < len(field):
		c.err = errors.New("cut short")
	default:
		c.data = c.data[copy(field, c.data):]
	}
}
