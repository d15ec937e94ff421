//go:build !purego

#include "textflag.h"
#include "loop_amd64.h"

// Each kernel keeps four running vectors, Y0 to Y3.
#define START(v) VMOVAPD v, Y0; VMOVAPD v, Y1; VMOVAPD v, Y2; VMOVAPD v, Y3
#define FOUR(STEP) STEP(LOAD, 0, Y0); STEP(LOAD, 32, Y1); STEP(LOAD, 64, Y2); STEP(LOAD, 96, Y3)

// FOLD combines their sixteen lanes into X0.
#define FOLD(OP) \
	OP           Y1, Y0, Y0; \
	OP           Y3, Y2, Y2; \
	OP           Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	OP           X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	OP           X1, X0, X0

#define SUM(GET, at, total) GET(SI, at, Y4); VADDPD Y4, total, total
#define SUM_MASKED SUM(LOAD_MASKED, 0, Y0)

// func sumAVX2(x []float64) float64
TEXT ·sumAVX2(SB), NOSPLIT, $0-32
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	VXORPD Y4, Y4, Y4
	START(Y4)
	LOOP(16, FOUR(SUM), SUM_MASKED)
	FOLD(VADDPD)
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

#define DOT(GET, at, total) GET(SI, at, Y4); GET(DX, at, Y5); VFMADD231PD Y4, Y5, total
#define DOT_MASKED DOT(LOAD_MASKED, 0, Y0)

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DX
	VXORPD Y4, Y4, Y4
	START(Y4)
	LOOP(16, FOUR(DOT), DOT_MASKED)
	FOLD(VADDPD)
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

// VMAXPD forgets a NaN, so Y6 remembers the lanes that saw one.
#define LARGEST(GET, at, top) \
	GET(SI, at, Y4); \
	VMAXPD Y4, top, top; \
	VCMPPD $3, Y4, Y4, Y4; \
	VORPD  Y4, Y6, Y6

#define LOAD_PADDED(base, at, v) LOAD_MASKED(base, at, v); VBLENDVPD Y15, v, Y7, v
#define LARGEST_MASKED LARGEST(LOAD_PADDED, 0, Y0)

// func largestAVX2(x []float64) float64
TEXT ·largestAVX2(SB), NOSPLIT, $0-32
	MOVQ    x_base+0(FP), SI
	MOVQ    x_len+8(FP), CX
	VXORPD  Y6, Y6, Y6
	VMOVUPD minusInf<>(SB), Y7
	START(Y7)
	LOOP(16, FOUR(LARGEST), LARGEST_MASKED)
	FOLD(VMAXPD)
	VPTEST  Y6, Y6
	JEQ     ordered
	VPCMPEQQ X0, X0, X0

ordered:
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET
