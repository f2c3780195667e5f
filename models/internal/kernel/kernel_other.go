//go:build !amd64 || purego

package kernel

import "unsafe"

const hasAVX2 = false

func vectorDot(a, x []float32) float32 { return dot(a, x) }

// The compiler drops every call to these.

func learnAVX2(_ unsafe.Pointer, _ *Update) float32                   { panic("no AVX2") }
func learnPackedAVX2(_ unsafe.Pointer, _ *Update) float32             { panic("no AVX2") }
func stepAVX2(_ *Distances, _ float32, _ *int8, _, _ *float32, _ int) { panic("no AVX2") }
func firstBelowAVX2(_ *float32, _ float32, _ int) int                 { panic("no AVX2") }
