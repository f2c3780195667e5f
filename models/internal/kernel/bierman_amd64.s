//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define BROADCAST(bits, to) \
	MOVL         $bits, CX; \
	VMOVD        CX, X0; \
	VBROADCASTSS X0, to

// sum += column · x, where Y8 holds x and Y12 zeros.
#define PROJECT(column, sum) \
	LOAD(8*column, DX, Y9); \
	VMULPS Y9, Y8, Y9; \
	VADDPS Y9, sum, sum

// Where a column begins in a tile on the diagonal, and a mask of its rows.
#define FOLDED(column) (column*(column-1)/2)
#define ABOVE(column) $((1<<column)-1)

#define PROJECT_ABOVE(column, sum) \
	LOAD(FOLDED(column), DX, Y9); \
	VMULPS   Y9, Y8, Y9; \
	VBLENDPS ABOVE(column), Y9, Y12, Y9; \
	VADDPS   Y9, sum, sum

// entries += gain·pull, and Y9 = entries·spread. Y0 holds the gain, and the frame pull and spread.
#define PULL(column, entries) \
	VBROADCASTSS (4*column)(SP), Y8; \
	VBROADCASTSS (32+4*column)(SP), Y9; \
	VMULPS       Y0, Y8, Y8; \
	VMULPS       entries, Y9, Y9; \
	VADDPS       Y8, entries, entries

#define SWEEP(left, right) \
	LOAD(8*left, SI, Y1); \
	LOAD(8*right, SI, Y2); \
	PULL(left, Y1); \
	VADDPS Y9, Y0, Y0; \
	PULL(right, Y2); \
	VADDPS Y9, Y0, Y0; \
	STORE_ADJACENT(Y1, Y2, 8*left)

#define SWEEP_ABOVE(column, entries) \
	PULL(column, entries); \
	VBLENDPS ABOVE(column), Y9, Y12, Y9; \
	VADDPS   Y9, Y0, Y0; \
	VBLENDPS ABOVE(column), entries, Y12, entries; \
	STORE(entries, FOLDED(column))

#define TILE 256
#define LOAD(at, base, to) VMOVUPS (4*(at))(base), to
#define STORE(entries, at) VMOVUPS entries, (4*(at))(SI)
#define STORE_ADJACENT(left, right, at) STORE(left, at); STORE(right, at+8)

// func learnAVX2(u unsafe.Pointer, s *Update) (total float32)
TEXT ·learnAVX2(SB), NOSPLIT, $64-20
	MOVQ u+0(FP), SI
	MOVQ s+8(FP), R11
	BROADCAST(0x3f800000, Y13) // 1
	VMOVAPS Y13, Y14
#include "bierman_amd64.h"
	MOVSS X15, total+16(FP)
	RET

#undef TILE
#undef LOAD
#undef STORE
#undef STORE_ADJACENT

#define TILE 128
#define LOAD(at, base, to) \
	VPMOVSXWD (2*(at))(base), to; \
	VCVTDQ2PS to, to
#define STORE(entries, at) \
	VCVTPS2DQ    entries, Y10; \
	VEXTRACTI128 $1, Y10, X11; \
	VPACKSSDW    X11, X10, X10; \
	VMOVDQU      X10, (2*(at))(SI)
#define STORE_ADJACENT(left, right, at) \
	VCVTPS2DQ left, left; \
	VCVTPS2DQ right, right; \
	VPACKSSDW right, left, left; \
	VPERMQ    $0xd8, left, left; \
	VMOVDQU   left, (2*(at))(SI)

// func learnPackedAVX2(u unsafe.Pointer, s *Update) (total float32)
TEXT ·learnPackedAVX2(SB), NOSPLIT, $64-20
	MOVQ u+0(FP), SI
	MOVQ s+8(FP), R11
	BROADCAST(0x45800000, Y13) // 4096
	BROADCAST(0x39800000, Y14) // 1/4096
#include "bierman_amd64.h"
	MOVSS X15, total+16(FP)
	RET
