//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func learnAVX2(u unsafe.Pointer, s *Update) (total float32)

//go:noescape
func learnPackedAVX2(u unsafe.Pointer, s *Update) (total float32)

//go:noescape
func stepAVX2(d *Distances, change float32, stored *int8, unit, out *float32, blocks int)

//go:noescape
func firstBelowAVX2(values *float32, limit float32, blocks int) int

// vectorDot looks at hasAVX2 itself, which leaves Dot small enough to be inlined.
//
//go:noescape
func vectorDot(a, x []float32) float32
