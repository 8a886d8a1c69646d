//go:build !purego

#include "textflag.h"

// The twins of the kernels in plain.go. A Y register holds one row of a tile.

#define ZERO(a, b, c, d) \
	VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d

// SUBTRACT takes four sums from the tile at byte offset off of the strip at DI,
// whose rows lie R8 bytes apart (R9 is three times that).
#define SUBTRACT(off, a, b, c, d) \
	VMOVUPD off(DI), Y15;       VSUBPD a, Y15, a; VMOVUPD a, off(DI);       \
	VMOVUPD off(DI)(R8*1), Y15; VSUBPD b, Y15, b; VMOVUPD b, off(DI)(R8*1); \
	VMOVUPD off(DI)(R8*2), Y15; VSUBPD c, Y15, c; VMOVUPD c, off(DI)(R8*2); \
	VMOVUPD off(DI)(R9*1), Y15; VSUBPD d, Y15, d; VMOVUPD d, off(DI)(R9*1)

// ROWn adds entry off of the head of U's row (at AX), times n weighted vectors, to n sums.
#define ROW1(off, a)       VBROADCASTSD off(AX), Y15; VFMADD231PD Y12, Y15, a
#define ROW2(off, a, b)    ROW1(off, a); VFMADD231PD Y13, Y15, b
#define ROW3(off, a, b, c) ROW2(off, a, b); VFMADD231PD Y14, Y15, c

#define FIRST_DEPTH MOVQ SI, AX; XORQ BX, BX
#define NEXT_DEPTH  ADDQ R8, AX; INCQ BX; CMPQ BX, R10

// func updateVector(c, u, w *float64, depth, stride, width int)
TEXT ·updateVector(SB), NOSPLIT, $0-48
	MOVQ c+0(FP), DI
	MOVQ u+8(FP), SI
	MOVQ w+16(FP), DX
	MOVQ depth+24(FP), R10
	MOVQ stride+32(FP), R8
	MOVQ width+40(FP), CX
	SHLQ $3, R8
	LEAQ (R8)(R8*2), R9
	XORQ R11, R11 // byte offset of the current tile in a row of U

three:
	CMPQ CX, $12
	JLT  two
	CMPQ CX, $16 // two and two keep the pipeline fuller than three and one
	JEQ  two
	ZERO(Y0, Y1, Y2, Y3)
	ZERO(Y4, Y5, Y6, Y7)
	ZERO(Y8, Y9, Y10, Y11)
	FIRST_DEPTH

threeDepth:
	VBROADCASTSD (DX)(BX*8), Y15
	VMULPD (AX)(R11*1), Y15, Y12
	VMULPD 32(AX)(R11*1), Y15, Y13
	VMULPD 64(AX)(R11*1), Y15, Y14
	ROW3(0, Y0, Y4, Y8)
	ROW3(8, Y1, Y5, Y9)
	ROW3(16, Y2, Y6, Y10)
	ROW3(24, Y3, Y7, Y11)
	NEXT_DEPTH
	JLT threeDepth
	SUBTRACT(0, Y0, Y1, Y2, Y3)
	SUBTRACT(32, Y4, Y5, Y6, Y7)
	SUBTRACT(64, Y8, Y9, Y10, Y11)
	ADDQ $96, DI
	ADDQ $96, R11
	SUBQ $12, CX
	JMP  three

two:
	CMPQ CX, $8
	JLT  one
	ZERO(Y0, Y1, Y2, Y3)
	ZERO(Y4, Y5, Y6, Y7)
	FIRST_DEPTH

twoDepth:
	VBROADCASTSD (DX)(BX*8), Y15
	VMULPD (AX)(R11*1), Y15, Y12
	VMULPD 32(AX)(R11*1), Y15, Y13
	ROW2(0, Y0, Y4)
	ROW2(8, Y1, Y5)
	ROW2(16, Y2, Y6)
	ROW2(24, Y3, Y7)
	NEXT_DEPTH
	JLT twoDepth
	SUBTRACT(0, Y0, Y1, Y2, Y3)
	SUBTRACT(32, Y4, Y5, Y6, Y7)
	ADDQ $64, DI
	ADDQ $64, R11
	SUBQ $8, CX
	JMP  two

one:
	TESTQ CX, CX
	JEQ   done
	ZERO(Y0, Y1, Y2, Y3)
	FIRST_DEPTH

oneDepth:
	VBROADCASTSD (DX)(BX*8), Y15
	VMULPD (AX)(R11*1), Y15, Y12
	ROW1(0, Y0)
	ROW1(8, Y1)
	ROW1(16, Y2)
	ROW1(24, Y3)
	NEXT_DEPTH
	JLT oneDepth
	SUBTRACT(0, Y0, Y1, Y2, Y3)

done:
	VZEROUPPER
	RET

#define BROADCAST4(from, a, b, c, d) \
	VBROADCASTSD (from), a; VBROADCASTSD 8(from), b; VBROADCASTSD 16(from), c; VBROADCASTSD 24(from), d

// func eliminateVector(out, c *float64, l *Tile, scale *[Side]float64, stride, width int)
TEXT ·eliminateVector(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), SI
	MOVQ c+8(FP), DI
	MOVQ l+16(FP), AX
	MOVQ scale+24(FP), BX
	MOVQ stride+32(FP), R8
	MOVQ width+40(FP), CX
	SHLQ $3, R8
	LEAQ (R8)(R8*2), R9
	VBROADCASTSD 8(AX), Y4
	VBROADCASTSD 16(AX), Y5
	VBROADCASTSD 24(AX), Y6
	VBROADCASTSD 48(AX), Y7
	VBROADCASTSD 56(AX), Y8
	VBROADCASTSD 88(AX), Y9
	BROADCAST4(BX, Y10, Y11, Y12, Y13)

tile:
	PREFETCHT0 2048(SI)
	PREFETCHT0 2112(SI)
	VMOVUPD (DI), Y0
	VMOVUPD (DI)(R8*1), Y1
	VMOVUPD (DI)(R8*2), Y2
	VMOVUPD (DI)(R9*1), Y3
	VFNMADD231PD Y0, Y4, Y1
	VFNMADD231PD Y0, Y5, Y2
	VFNMADD231PD Y0, Y6, Y3
	VFNMADD231PD Y1, Y7, Y2
	VFNMADD231PD Y1, Y8, Y3
	VFNMADD231PD Y2, Y9, Y3
	VMOVUPD Y1, (DI)(R8*1)
	VMOVUPD Y2, (DI)(R8*2)
	VMOVUPD Y3, (DI)(R9*1)
	VMULPD Y0, Y10, Y0
	VMULPD Y1, Y11, Y1
	VMULPD Y2, Y12, Y2
	VMULPD Y3, Y13, Y3
	VMOVUPD Y0, (SI)
	VMOVUPD Y1, 32(SI)
	VMOVUPD Y2, 64(SI)
	VMOVUPD Y3, 96(SI)
	ADDQ $32, DI
	ADDQ $128, SI
	SUBQ $4, CX
	JGT  tile
	VZEROUPPER
	RET

// SUBSTITUTE spreads one lane of Y4 over t, and subtracts t times the tile's
// row at off(SI) from the lanes of Y4 that mask selects.
#define SUBSTITUTE(lane, off, mask, t) \
	VPERMPD $lane, Y4, t; VMOVAPD Y4, Y5; VFNMADD231PD off(SI), t, Y5; VBLENDPD $mask, Y5, Y4, Y4

// SCATTER subtracts Y0 to Y3 times the rows of the tile at SI from the vector at AX, and moves on.
#define SCATTER \
	PREFETCHT0 2048(SI); PREFETCHT0 2112(SI); \
	VMOVUPD (AX), Y4; \
	VFNMADD231PD (SI), Y0, Y4; VFNMADD231PD 32(SI), Y1, Y4; \
	VFNMADD231PD 64(SI), Y2, Y4; VFNMADD231PD 96(SI), Y3, Y4; \
	VMOVUPD Y4, (AX); \
	ADDQ $128, SI; ADDQ $32, AX

// GATHER adds the rows of the tile at SI, times the vector at AX, to Y0 to Y3.
#define GATHER \
	VMOVUPD (AX), Y4; \
	VFMADD231PD (SI), Y4, Y0; VFMADD231PD 32(SI), Y4, Y1; \
	VFMADD231PD 64(SI), Y4, Y2; VFMADD231PD 96(SI), Y4, Y3

// REDUCE leaves in Y4 the vector at DI less the sums across each of Y0 to Y3.
#define REDUCE \
	VHADDPD Y1, Y0, Y0; VHADDPD Y3, Y2, Y2; \
	VPERM2F128 $0x21, Y2, Y0, Y1; VBLENDPD $12, Y2, Y0, Y0; VADDPD Y1, Y0, Y0; \
	VMOVUPD (DI), Y4; VSUBPD Y0, Y4, Y4

// func forwardVector(packed, x *float64, strips, width int)
TEXT ·forwardVector(SB), NOSPLIT, $0-32
	MOVQ packed+0(FP), SI
	MOVQ x+8(FP), DI
	MOVQ strips+16(FP), CX
	MOVQ width+24(FP), DX
	LEAQ (DI)(DX*8), DX // the end of x

strip:
	VMOVUPD (DI), Y4
	SUBSTITUTE(0x00, 0, 14, Y0)
	SUBSTITUTE(0x55, 32, 12, Y1)
	SUBSTITUTE(0xaa, 64, 8, Y2)
	VPERMPD $0xff, Y4, Y3
	VMOVUPD Y4, (DI)
	ADDQ $128, SI
	ADDQ $32, DI
	MOVQ DI, AX
	JMP  more

tile:
	SCATTER

more:
	CMPQ AX, DX
	JCS  tile
	DECQ CX
	JGT  strip
	VZEROUPPER
	RET

// func backwardVector(packed, x *float64, strips, width, size int)
TEXT ·backwardVector(SB), NOSPLIT, $0-40
	MOVQ packed+0(FP), SI
	MOVQ x+8(FP), DI
	MOVQ strips+16(FP), CX
	MOVQ width+24(FP), DX
	MOVQ size+32(FP), BX
	LEAQ (SI)(BX*8), SI    // the end of the last strip
	LEAQ -32(DI)(DX*8), DX // the last vector of x
	MOVQ CX, BX
	SHLQ $5, BX
	ADDQ BX, DI

strip:
	SUBQ $32, DI
	MOVQ DX, AX
	ZERO(Y0, Y1, Y2, Y3)
	JMP  more

tile:
	PREFETCHT0 -2048(SI)
	PREFETCHT0 -2112(SI)
	GATHER
	SUBQ $32, AX

more:
	SUBQ $128, SI
	CMPQ AX, DI
	JHI  tile
	REDUCE
	SUBSTITUTE(0xff, 96, 7, Y0)
	SUBSTITUTE(0xaa, 64, 3, Y0)
	SUBSTITUTE(0x55, 32, 1, Y0)
	VMOVUPD Y4, (DI)
	DECQ CX
	JGT  strip
	VZEROUPPER
	RET

// func scatterVector(packed, x, y *float64, strips, width int)
TEXT ·scatterVector(SB), NOSPLIT, $0-40
	MOVQ packed+0(FP), SI
	MOVQ x+8(FP), DI
	MOVQ y+16(FP), BX
	MOVQ strips+24(FP), CX
	MOVQ width+32(FP), DX
	LEAQ (BX)(DX*8), DX // the end of y

strip:
	BROADCAST4(DI, Y0, Y1, Y2, Y3)
	MOVQ BX, AX

tile:
	SCATTER
	CMPQ AX, DX
	JCS  tile
	ADDQ $32, DI
	DECQ CX
	JGT  strip
	VZEROUPPER
	RET

// func gatherVector(packed, x, y *float64, strips, width int)
TEXT ·gatherVector(SB), NOSPLIT, $0-40
	MOVQ packed+0(FP), SI
	MOVQ x+8(FP), DI
	MOVQ y+16(FP), BX
	MOVQ strips+24(FP), CX
	MOVQ width+32(FP), DX
	MOVQ DX, AX
	IMULQ CX, AX
	SHLQ $5, AX
	ADDQ AX, SI // the end of the last strip: a backward solve reads memory downwards
	MOVQ CX, AX
	SHLQ $5, AX
	ADDQ AX, DI
	LEAQ (BX)(DX*8), DX // the end of y

strip:
	SUBQ $32, DI
	ZERO(Y0, Y1, Y2, Y3)
	MOVQ DX, AX

tile:
	SUBQ $128, SI
	SUBQ $32, AX
	PREFETCHT0 -2048(SI)
	PREFETCHT0 -2112(SI)
	GATHER
	CMPQ AX, BX
	JHI  tile
	REDUCE
	VMOVUPD Y4, (DI)
	DECQ CX
	JGT  strip
	VZEROUPPER
	RET
