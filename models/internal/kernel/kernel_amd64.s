//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// func stepAVX2(d *Distances, change float32, stored *int8, unit, out *float32, blocks int)
TEXT ·stepAVX2(SB), NOSPLIT, $0-48
	MOVQ         d+0(FP), AX
	VBROADCASTSS change+8(FP), Y8
	VBROADCASTSS Distances_Total(AX), Y9
	VBROADCASTSS Distances_Decay(AX), Y10
	VBROADCASTSS Distances_Mix(AX), Y11
	MOVQ         Distances_Drift(AX), R8
	MOVQ         Distances_Shape(AX), R9
	MOVQ         Distances_Wiggles(AX), R10
	MOVQ         Distances_Penalty(AX), R11
	MOVQ         stored+16(FP), SI
	MOVQ         unit+24(FP), BX
	MOVQ         out+32(FP), DI
	MOVQ         blocks+40(FP), CX
	XORQ         DX, DX

streams:
	VPMOVSXBD (SI)(DX*1), Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    (BX)(DX*4), Y0, Y0
	VSUBPS    Y0, Y8, Y0          // e
	VMULPS    (R8)(DX*4), Y10, Y1 // faded
	VMULPS    Y0, Y9, Y2
	VADDPS    Y2, Y1, Y2          // drift
	VMOVUPS   Y2, (R8)(DX*4)
	VADDPS    Y2, Y1, Y1
	VMULPS    Y0, Y1, Y1
	VMULPS    (R9)(DX*4), Y10, Y3
	VADDPS    Y1, Y3, Y3          // shape
	VMOVUPS   Y3, (R9)(DX*4)
	VMULPS    Y0, Y0, Y0
	VMULPS    (R10)(DX*4), Y10, Y4
	VADDPS    Y0, Y4, Y4          // wiggles
	VMOVUPS   Y4, (R10)(DX*4)
	VMULPS    Y3, Y11, Y3
	VADDPS    Y3, Y4, Y4
	VMULPS    (R11)(DX*4), Y4, Y4
	VMOVUPS   Y4, (DI)(DX*4)
	ADDQ      $8, DX
	DECQ      CX
	JNZ       streams
	VZEROUPPER
	RET

// func firstBelowAVX2(values *float32, limit float32, blocks int) int
TEXT ·firstBelowAVX2(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), SI
	VBROADCASTSS limit+8(FP), Y1
	MOVQ         blocks+16(FP), CX
	XORQ         DX, DX

block:
	VCMPPS    $0x1e, (SI)(DX*4), Y1, Y0 // limit > value
	VMOVMSKPS Y0, AX
	TESTL     AX, AX
	JNZ       found
	ADDQ      $8, DX
	DECQ      CX
	JNZ       block
	JMP       done

found:
	BSFL AX, AX
	ADDQ AX, DX

done:
	VZEROUPPER
	MOVQ DX, ret+24(FP)
	RET

// The eight words from the (8 - n)-th on are a mask of n lanes.
DATA firstLanes<>+0(SB)/8, $-1
DATA firstLanes<>+8(SB)/8, $-1
DATA firstLanes<>+16(SB)/8, $-1
DATA firstLanes<>+24(SB)/8, $-1
GLOBL firstLanes<>(SB), RODATA|NOPTR, $64

// func vectorDot(a, x []float32) float32
TEXT ·vectorDot(SB), NOSPLIT, $0-52
	CMPB ·hasAVX2(SB), $0
	JNE  vectors
	JMP  ·dot(SB)

vectors:
	MOVQ   a_base+0(FP), SI
	MOVQ   x_base+24(FP), DI
	MOVQ   x_len+32(FP), CX
	VXORPS Y0, Y0, Y0
	SUBQ   $8, CX
	JLT    rest

block:
	VMOVUPS (SI), Y1
	VMULPS  (DI), Y1, Y1
	VADDPS  Y1, Y0, Y0
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $8, CX
	JGE     block

rest:
	NEGQ       CX
	CMPQ       CX, $8
	JEQ        sum
	LEAQ       firstLanes<>(SB), AX
	VMOVDQU    (AX)(CX*4), Y3
	VMASKMOVPS (SI), Y3, Y1
	VMASKMOVPS (DI), Y3, Y2
	VMULPS     Y2, Y1, Y1
	VADDPS     Y1, Y0, Y0

sum:
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVHLPS     X0, X0, X1
	VADDPS       X1, X0, X0
	VMOVSHDUP    X0, X1
	VADDSS       X1, X0, X0
	VZEROUPPER
	MOVSS        X0, ret+48(FP)
	RET
