// Package kernel holds the inner loops that most of a forecast's time goes
// to. Each has a portable form and an AVX2 form, which do the same operations
// in the same order, with no fused multiply-add, and so give the same bits.
package kernel

// lanes is the vector width. Slices given to a kernel are a multiple of it long.
const lanes = 8

// Pad rounds a length up to a multiple of lanes.
func Pad(n int) int { return (n + lanes - 1) / lanes * lanes }
