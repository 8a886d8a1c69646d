//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func moveStrips(next, state, shocks []float64, strips *[lanes]float64)
TEXT ·moveStrips(SB), NOSPLIT, $0-80
	MOVQ next_base+0(FP), DI
	MOVQ next_len+8(FP), CX
	MOVQ state_base+24(FP), SI
	MOVQ shocks_base+48(FP), DX
	MOVQ shocks_len+56(FP), R8
	MOVQ strips+72(FP), AX

strip:
	VMOVUPD     (AX), Y1
	VMOVUPD     32(AX), Y0
	VFMADD231PD (SI), Y1, Y0 // decay times state, plus drift
	VXORPD      Y2, Y2, Y2
	ADDQ        $64, AX
	XORQ        BX, BX

shock:
	VBROADCASTSD (DX)(BX*8), Y1
	VFMADD231PD  (AX), Y1, Y2
	ADDQ         $32, AX
	INCQ         BX
	CMPQ         BX, R8
	JLT          shock

	VADDPD  Y2, Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JGT     strip
	VZEROUPPER
	RET

#define COUPON   Y0
#define YIELD    Y1
#define COMPOUND Y2
#define ACCRUED  Y3
#define SUM      Y9
#define INSIDE   Y10
#define ONES     Y11
#define UNSIGNED Y12
#define LOW      Y13
#define HIGH     Y14

// GATHER loads into Y4 the yields of a state at the places of the quadYield at offset at.
#define GATHER(at, state) \
	MOVQ (at)(SI), AX; MOVQ (at+8)(SI), BX; VMOVSD (state)(AX*8), X4; VMOVHPD (state)(BX*8), X4, X4;     \
	MOVQ (at+16)(SI), AX; MOVQ (at+24)(SI), BX; VMOVSD (state)(AX*8), X5; VMOVHPD (state)(BX*8), X5, X5; \
	VINSERTF128 $1, X5, Y4, Y4

// TENOR is tenor.at.
#define TENOR(at, state, out) \
	GATHER(at, state); VMULPD (at+quadYield_weights)(SI), Y4, out; \
	GATHER(at+quadYield__size, state); VFMADD231PD (at+quadYield__size+quadYield_weights)(SI), Y4, out

// TERMS is a step of Horner's rule in y² (Y4), for the even terms of the series and, in Y5, the odd.
#define TERMS(even, odd) \
	VBROADCASTSD (8*even)(DX), Y6; VFMADD213PD Y6, Y4, ACCRUED; \
	VBROADCASTSD (8*odd)(DX), Y6; VFMADD213PD Y6, Y4, Y5

// func sumQuads(quads []quad, series *[seriesTerms]float64, before, after *float64, low, high float64) (sum float64, ok bool)
TEXT ·sumQuads(SB), NOSPLIT, $0-73
	MOVQ         quads_base+0(FP), SI
	MOVQ         quads_len+8(FP), CX
	MOVQ         series+24(FP), DX
	MOVQ         before+32(FP), R8
	MOVQ         after+40(FP), R9
	VBROADCASTSD low+48(FP), LOW
	VBROADCASTSD high+56(FP), HIGH
	VBROADCASTSD (DX), ONES // the series begins with 1
	VPCMPEQQ     INSIDE, INSIDE, INSIDE
	VPSRLQ       $1, INSIDE, UNSIGNED
	VXORPD       SUM, SUM, SUM

quad:
	TENOR(quad_bought, R8, COUPON)
	TENOR(quad_sold, R9, YIELD)
	VANDPD UNSIGNED, YIELD, Y4
	VCMPPD $1, Y4, LOW, Y5  // low < |y|
	VCMPPD $1, HIGH, Y4, Y4 // |y| < high
	VANDPD Y5, INSIDE, INSIDE
	VANDPD Y4, INSIDE, INSIDE

	// COMPOUND = (1+y)^years, by squaring Y4 for each bit of the years in Y5.
	VADDPD  ONES, YIELD, Y4
	VMOVDQU quad_years(SI), Y5
	VMOVAPD ONES, COMPOUND

bit:
	VPSLLQ    $63, Y5, Y6
	VBLENDVPD Y6, Y4, ONES, Y6
	VMULPD    Y6, COMPOUND, COMPOUND
	VMULPD    Y4, Y4, Y4
	VPSRLQ    $1, Y5, Y5
	VPTEST    Y5, Y5
	JNE       bit

	// ACCRUED = (1+y)^length.
	VMULPD       YIELD, YIELD, Y4
	VBROADCASTSD (8*12)(DX), ACCRUED
	VXORPD       Y5, Y5, Y5
	TERMS(10, 11)
	TERMS(8, 9)
	TERMS(6, 7)
	TERMS(4, 5)
	TERMS(2, 3)
	TERMS(0, 1)
	VFMADD231PD  YIELD, Y5, ACCRUED

	// The growth is ACCRUED (1 + (c-y) (COMPOUND-1)/(COMPOUND y)).
	VSUBPD      ONES, COMPOUND, Y4
	VMULPD      YIELD, COMPOUND, Y5
	VDIVPD      Y5, Y4, Y4
	VSUBPD      YIELD, COUPON, Y5
	VFMADD213PD ONES, Y5, Y4
	VMULPD      quad_counts(SI), ACCRUED, ACCRUED
	VFMADD231PD ACCRUED, Y4, SUM
	ADDQ        $quad__size, SI
	DECQ        CX
	JGT         quad

	VEXTRACTF128 $1, SUM, X0
	VADDPD       X9, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, sum+64(FP)
	VMOVMSKPD    INSIDE, AX
	CMPL         AX, $15
	SETEQ        ok+72(FP)
	VZEROUPPER
	RET
