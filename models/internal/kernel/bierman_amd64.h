// The body of Triangle.learn, for either kind of entry. It takes the triangle in SI,
// the Update in R11, the entries' 1 in Y13 and its inverse in Y14, and leaves the total in Y15.

	MOVQ         Update_X(R11), AX
	MOVQ         (Update_X+8)(R11), R8
	MOVQ         Update_Diagonal(R11), BX
	MOVQ         Update_Gain(R11), DI
	VBROADCASTSS Update_Noise(R11), Y15
	VXORPS       Y12, Y12, Y12
	SHLQ         $2, R8
	XORQ         R9, R9 // byte offset of the block of columns

columns:
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7
	MOVQ   SI, DX
	XORQ   R10, R10 // byte offset of the block of rows

project:
	VMOVUPS (AX)(R10*1), Y8
	CMPQ    R10, R9
	JEQ     projectDiagonal
	PROJECT(0, Y0)
	PROJECT(1, Y1)
	PROJECT(2, Y2)
	PROJECT(3, Y3)
	PROJECT(4, Y4)
	PROJECT(5, Y5)
	PROJECT(6, Y6)
	PROJECT(7, Y7)
	ADDQ    $TILE, DX
	ADDQ    $32, R10
	JMP     project

projectDiagonal:
	PROJECT_ABOVE(1, Y1)
	PROJECT_ABOVE(2, Y2)
	PROJECT_ABOVE(3, Y3)
	PROJECT_ABOVE(4, Y4)
	PROJECT_ABOVE(5, Y5)
	PROJECT_ABOVE(6, Y6)
	PROJECT_ABOVE(7, Y7)

	// Add up the lanes of each of the eight sums, pairwise.
	VHADDPS    Y1, Y0, Y0
	VHADDPS    Y3, Y2, Y2
	VHADDPS    Y5, Y4, Y4
	VHADDPS    Y7, Y6, Y6
	VHADDPS    Y2, Y0, Y0
	VHADDPS    Y6, Y4, Y4
	VPERM2F128 $0x20, Y4, Y0, Y1
	VPERM2F128 $0x31, Y4, Y0, Y2
	VADDPS     Y2, Y1, Y1
	VMULPS     Y14, Y1, Y1
	VADDPS     Y8, Y1, Y1 // along

	VMOVUPS      (BX)(R9*1), Y2
	VMULPS       Y2, Y1, Y7          // spread
	VMOVUPS      Y7, 32(SP)
	VMULPS       Y7, Y1, Y3
	VPSLLDQ      $4, Y3, Y4
	VADDPS       Y4, Y3, Y3
	VPSLLDQ      $8, Y3, Y4
	VADDPS       Y4, Y3, Y3
	VPERMILPS    $0xff, Y3, Y4
	VPERM2F128   $0x08, Y4, Y4, Y4
	VADDPS       Y4, Y3, Y3
	VADDPS       Y15, Y3, Y3         // the total after each column
	VPERM2F128   $0x02, Y15, Y3, Y4
	VPALIGNR     $12, Y4, Y3, Y4     // and before it
	VPERMILPS    $0xff, Y3, Y15
	VPERM2F128   $0x11, Y15, Y15, Y15
	VSUBPS       Y1, Y12, Y1
	VDIVPS       Y4, Y1, Y1          // pull
	VMOVUPS      Y1, (SP)
	VDIVPS       Y3, Y4, Y4
	VMULPS       Y4, Y2, Y2
	VBROADCASTSS Update_Growth(R11), Y4
	VMULPS       Y4, Y2, Y2
	VBROADCASTSS Update_Ceiling(R11), Y4
	VMINPS       Y2, Y4, Y2
	VMOVUPS      Y2, (BX)(R9*1)
	XORQ         R10, R10

sweep:
	CMPQ    R10, R9
	JEQ     sweepDiagonal
	VMOVUPS (DI)(R10*1), Y0
	SWEEP(0, 1)
	SWEEP(2, 3)
	SWEEP(4, 5)
	SWEEP(6, 7)
	VMOVUPS Y0, (DI)(R10*1)
	ADDQ    $TILE, SI
	ADDQ    $32, R10
	JMP     sweep

	// Each store runs on into the next columns, so all are loaded first.
sweepDiagonal:
	VMULPS Y13, Y7, Y0
	LOAD(FOLDED(1), SI, Y1)
	LOAD(FOLDED(2), SI, Y2)
	LOAD(FOLDED(3), SI, Y3)
	LOAD(FOLDED(4), SI, Y4)
	LOAD(FOLDED(5), SI, Y5)
	LOAD(FOLDED(6), SI, Y6)
	LOAD(FOLDED(7), SI, Y7)
	SWEEP_ABOVE(1, Y1)
	SWEEP_ABOVE(2, Y2)
	SWEEP_ABOVE(3, Y3)
	SWEEP_ABOVE(4, Y4)
	SWEEP_ABOVE(5, Y5)
	SWEEP_ABOVE(6, Y6)
	SWEEP_ABOVE(7, Y7)
	VMOVUPS Y0, (DI)(R9*1)
	ADDQ    $(TILE/2), SI
	ADDQ    $32, R9
	CMPQ    R9, R8
	JLT     columns

	VBROADCASTSS Update_Err(R11), Y0
	VDIVPS       Y15, Y0, Y0
	VMULPS       Y14, Y0, Y0 // step
	MOVQ         Update_Coefficients(R11), BX

coefficients:
	VMULPS  -32(DI)(R8*1), Y0, Y1
	VADDPS  -32(BX)(R8*1), Y1, Y1
	VMOVUPS Y1, -32(BX)(R8*1)
	SUBQ    $32, R8
	JGT     coefficients
	VZEROUPPER
