//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The twin of plain.go. A Y register holds four neighbouring rates. DI points
// at the rates, SI at their drift, R10 at their weights, and BX counts bytes.

#define RATES   Y0
#define WEIGHTS Y1
#define MOVES   Y2
#define GROWTH  Y3
#define SUM1    Y10
#define SUM2    Y11
#define SUM3    Y12
#define OFFSET  Y13
#define EARLIER Y14

#define CONSTANT(name) name(R12)
#define TERM(k)        (expConstants_series+32*k)(R12)

#define WEIGH VMOVUPD (DI)(BX*1), RATES; VADDPD OFFSET, RATES, WEIGHTS; VDIVPD WEIGHTS, RATES, WEIGHTS

// ADD_FACTOR is addFactor, for the loadings that lie row bytes after the drift.
// Each lane's sum is that of four rates before, plus the last four products w b.
#define ADD_FACTOR(row, sum) \
	VMOVUPD (SI)(row*1), Y4; VMULPD Y4, WEIGHTS, Y5;                       \
	VFMADD231PD -8(SI)(row*1), Y7, Y5; VFMADD231PD -16(SI)(row*1), Y8, sum; \
	VFMADD231PD -24(SI)(row*1), Y9, sum; VADDPD Y5, sum, sum;              \
	VFMADD231PD Y4, sum, MOVES

// ADD_FACTORS first puts the weights of one, two and three rates before in Y7, Y8 and Y9.
#define ADD_FACTORS \
	VPERM2F128 $0x21, WEIGHTS, EARLIER, Y8; VSHUFPD $5, WEIGHTS, Y8, Y7; \
	VSHUFPD $5, Y8, EARLIER, Y9; VMOVAPD WEIGHTS, EARLIER;               \
	ADD_FACTOR(R8, SUM1); ADD_FACTOR(R9, SUM2); ADD_FACTOR(R11, SUM3)

// The series in r = MOVES is summed by Estrin's scheme, with r² in Y4 and r⁴ in Y5.
#define TWO_TERMS(k, next, sum) VMOVUPD TERM(next), sum; VFMADD213PD TERM(k), MOVES, sum

#define SHORT_SERIES \
	VMULPD Y4, Y4, Y5;                                                        \
	TWO_TERMS(0, 1, GROWTH); TWO_TERMS(2, 3, Y6); VFMADD231PD Y4, Y6, GROWTH; \
	TWO_TERMS(4, 5, Y6); VFMADD231PD Y5, Y6, GROWTH

#define LONG_SERIES \
	VMULPD Y4, Y4, Y5;                                                        \
	TWO_TERMS(0, 1, GROWTH); TWO_TERMS(2, 3, Y6); VFMADD231PD Y4, Y6, GROWTH; \
	TWO_TERMS(4, 5, Y6); TWO_TERMS(6, 7, Y7); VFMADD231PD Y4, Y7, Y6;         \
	VFMADD231PD Y5, Y6, GROWTH;                                               \
	TWO_TERMS(8, 9, Y6); TWO_TERMS(10, 11, Y7); VFMADD231PD Y4, Y7, Y6;       \
	TWO_TERMS(12, 13, Y7); VFMADD231PD Y5, Y7, Y6;                            \
	VMULPD Y5, Y5, Y5; VFMADD231PD Y5, Y6, GROWTH

// UNLESS_BELOW jumps if the square of any move is not below the limit.
#define UNLESS_BELOW(limit, label) \
	VMULPD MOVES, MOVES, Y4; VCMPPD $5, CONSTANT(limit), Y4, Y5; VTESTPD Y5, Y5; JNE label

// EXP sets GROWTH to exp(MOVES) = 2ⁿ exp(r), where r = MOVES - n ln 2 is as small
// as a whole n can make it. The order of the limits' operands lets NaN through.
#define EXP \
	VMOVUPD CONSTANT(expConstants_lowest), Y8; VMAXPD MOVES, Y8, MOVES;                             \
	VMOVUPD CONSTANT(expConstants_highest), Y8; VMINPD MOVES, Y8, MOVES;                            \
	VMOVUPD CONSTANT(expConstants_rounder), Y8; VFMADD231PD CONSTANT(expConstants_log2e), MOVES, Y8; \
	VSUBPD CONSTANT(expConstants_rounder), Y8, Y9; VFNMADD231PD CONSTANT(expConstants_ln2), Y9, MOVES; \
	VMULPD MOVES, MOVES, Y4; LONG_SERIES;                                                           \
	VPSLLQ $52, Y8, Y8; VMULPD Y8, GROWTH, GROWTH

#define FIRST_RATES XORQ BX, BX; VXORPD EARLIER, EARLIER, EARLIER
#define GROW        VMULPD GROWTH, RATES, RATES; VMOVUPD RATES, (DI)(BX*1)
#define NEXT_RATES  ADDQ $32, SI; ADDQ $32, BX; CMPQ BX, CX

// func stepVector(m *Mover, x []float64, drift *float64, z1, z2, z3 float64)
TEXT ·stepVector(SB), NOSPLIT, $0-64
	MOVQ         m+0(FP), AX
	MOVQ         x_base+8(FP), DI
	MOVQ         x_len+16(FP), CX
	MOVQ         drift+32(FP), SI
	VBROADCASTSD z1+40(FP), SUM1
	VBROADCASTSD z2+48(FP), SUM2
	VBROADCASTSD z3+56(FP), SUM3
	VBROADCASTSD Mover_offset(AX), OFFSET
	MOVQ         Mover_weights(AX), R10
	MOVQ         Mover_stride(AX), R8
	SHLQ         $3, CX
	SHLQ         $3, R8
	LEAQ         (R8)(R8*1), R9
	LEAQ         (R8)(R8*2), R11
	LEAQ         ·vectorExp(SB), R12
	FIRST_RATES

predict:
	WEIGH
	VMOVUPD WEIGHTS, (R10)(BX*1)
	VMOVUPD (SI), MOVES
	ADD_FACTORS
	UNLESS_BELOW(expConstants_longLimit, predictFar)
	LONG_SERIES

predicted:
	GROW
	NEXT_RATES
	JLT predict

	SUBQ   CX, SI
	VXORPD SUM1, SUM1, SUM1
	VXORPD SUM2, SUM2, SUM2
	VXORPD SUM3, SUM3, SUM3
	FIRST_RATES

correct:
	WEIGH
	VSUBPD (R10)(BX*1), WEIGHTS, WEIGHTS
	VMULPD TERM(2), WEIGHTS, WEIGHTS // a half
	VXORPD MOVES, MOVES, MOVES
	ADD_FACTORS
	UNLESS_BELOW(expConstants_shortLimit, correctFar)
	SHORT_SERIES

corrected:
	GROW
	NEXT_RATES
	JLT correct
	VZEROUPPER
	RET

predictFar:
	EXP
	JMP predicted

correctFar:
	EXP
	JMP corrected

// func affineVector(results, table, x []float64)
TEXT ·affineVector(SB), NOSPLIT, $0-72
	MOVQ results_base+0(FP), DI
	MOVQ results_len+8(FP), CX
	MOVQ table_base+24(FP), SI
	MOVQ x_base+48(FP), R8
	MOVQ x_len+56(FP), R9

group:
	VMOVUPD (SI), Y0
	XORQ    BX, BX

column:
	ADDQ         $32, SI
	VBROADCASTSD (R8)(BX*8), Y1
	VFMADD231PD  (SI), Y1, Y0
	INCQ         BX
	CMPQ         BX, R9
	JLT          column

	VMOVUPD Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JGT     group
	VZEROUPPER
	RET

// func expVector(x []float64)
TEXT ·expVector(SB), NOSPLIT, $0-24
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	LEAQ ·vectorExp(SB), R12

next:
	VMOVUPD (DI), MOVES
	EXP
	VMOVUPD GROWTH, (DI)
	ADDQ    $32, DI
	SUBQ    $4, CX
	JGT     next
	VZEROUPPER
	RET
