package kernel

import (
	"math"
	"unsafe"
)

// Entry is how a Triangle holds a number: as it is, or packed in steps of
// 1/packedOne, and so within ±8.
type Entry interface{ float32 | int16 }

const packedOne = 4096

// Triangle is a unit upper triangular matrix, whose zeros are the identity. It is cut
// into tiles of lanes × lanes, which lie column by column, as do their entries.
// A tile on the diagonal holds only the entries above that, in half the room.
type Triangle[T Entry] []T

const tile = lanes * lanes

// TriangleSize is how many entries a Triangle of order n, a multiple of lanes, takes.
func TriangleSize(n int) int { return n * n / 2 }

// At returns the entry in a row and a later column.
func (u Triangle[T]) At(row, column int) *T {
	first, j := column/lanes*lanes, column%lanes
	if row < first {
		return &u[TriangleSize(first)+row/lanes*tile+j*lanes+row%lanes]
	}
	return &u[TriangleSize(first)+first*lanes+j*(j-1)/2+row-first]
}

// Set gives a value to the entry in a row and a later column.
func (u Triangle[T]) Set(row, column int, value float32) {
	*u.At(row, column) = narrow[T](value * one[T]())
}

func isPacked[T Entry]() bool { return unsafe.Sizeof(T(0)) == 2 }

func one[T Entry]() float32 {
	if isPacked[T]() {
		return packedOne
	}
	return 1
}

// narrow rounds to the nearest entry, and treats overflow as the vector form does.
func narrow[T Entry](x float32) T {
	if !isPacked[T]() {
		return T(x)
	}
	if !(x < 1<<31) {
		x = math.MinInt16
	}
	return T(math.RoundToEven(float64(max(math.MinInt16, min(x, math.MaxInt16)))))
}
