//go:build !purego

#include "textflag.h"
#include "loop_amd64.h"

CONSTANT(magnitude, $0x7fffffffffffffff)

// MAP sets dst to what STEP makes of x in Y0. Scalar arguments are in Y8 and up.
#define APPLY(STEP, GET, PUT, at) GET(SI, at, Y0); STEP(GET, at); PUT(Y0, at)
#define APPLY_FOUR(STEP) \
	APPLY(STEP, LOAD, STORE, 0); \
	APPLY(STEP, LOAD, STORE, 32); \
	APPLY(STEP, LOAD, STORE, 64); \
	APPLY(STEP, LOAD, STORE, 96)
#define APPLY_MASKED(STEP) APPLY(STEP, LOAD_MASKED, STORE_MASKED, 0)
#define MAP(STEP) LOOP(16, APPLY_FOUR(STEP), APPLY_MASKED(STEP)); VZEROUPPER

#define ACCUMULATE(GET, at) GET(DI, at, Y1); VADDPD Y1, Y0, Y0

#define SQRT(GET, at) VSQRTPD Y0, Y0

// func sqrtAVX2(dst, x []float64)
TEXT ·sqrtAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MAP(SQRT)
	RET

#define RECIPROCAL(GET, at) VMOVUPD one<>(SB), Y1; VDIVPD Y0, Y1, Y0

// func reciprocalAVX2(dst, x []float64)
TEXT ·reciprocalAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MAP(RECIPROCAL)
	RET

#define AFFINE(GET, at) VFMADD213PD Y9, Y8, Y0

// func affineAVX2(dst, x []float64, a, b float64)
TEXT ·affineAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y8
	VBROADCASTSD b+56(FP), Y9
	MAP(AFFINE)
	RET

#define STANDARDIZE(GET, at) VSUBPD Y8, Y0, Y0; VMULPD Y9, Y0, Y0

// func standardizeAVX2(dst, x []float64, center, a float64)
TEXT ·standardizeAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD center+48(FP), Y8
	VBROADCASTSD a+56(FP), Y9
	MAP(STANDARDIZE)
	RET

#define DISTANCE(GET, at) \
	VSUBPD Y8, Y0, Y0; \
	VANDPD magnitude<>(SB), Y0, Y0; \
	VMULPD Y9, Y0, Y0

// func distanceAVX2(dst, x []float64, center, a float64)
TEXT ·distanceAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD center+48(FP), Y8
	VBROADCASTSD a+56(FP), Y9
	MAP(DISTANCE)
	RET

#define FILL_OUTSIDE(GET, at) \
	VCMPPD $0x11, Y8, Y0, Y1; \
	VCMPPD $0x11, Y0, Y9, Y2; \
	VORPD Y1, Y2, Y1; \
	GET(DI, at, Y0); \
	VBLENDVPD Y1, Y10, Y0, Y0

// func fillOutsideAVX2(dst, x []float64, low, high, value float64)
TEXT ·fillOutsideAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD low+48(FP), Y8
	VBROADCASTSD high+56(FP), Y9
	VBROADCASTSD value+64(FP), Y10
	MAP(FILL_OUTSIDE)
	RET

#define ADD_SCALED(GET, at) GET(DI, at, Y1); VFMADD213PD Y1, Y8, Y0

// func addScaledAVX2(dst, x []float64, a float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y8
	MAP(ADD_SCALED)
	RET

#define ADD_ROUNDING(GET, at) \
	VMULPD Y8, Y0, Y1; \
	VFMSUB213PD Y1, Y8, Y0; \
	VDIVPD Y1, Y0, Y0; \
	ACCUMULATE(GET, at)

// func addRoundingAVX2(dst, x []float64, a float64)
TEXT ·addRoundingAVX2(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y8
	MAP(ADD_ROUNDING)
	RET

#define ADD_CENTERED(GET, at) \
	VSUBPD Y8, Y0, Y0; \
	GET(DX, at, Y1); \
	VFMADD213PD Y11, Y10, Y1; \
	VFMADD213PD Y1, Y9, Y0; \
	ACCUMULATE(GET, at)

// func addCenteredAVX2(dst, x, y []float64, center, a, b, c float64)
TEXT ·addCenteredAVX2(SB), NOSPLIT, $0-104
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	VBROADCASTSD center+72(FP), Y8
	VBROADCASTSD a+80(FP), Y9
	VBROADCASTSD b+88(FP), Y10
	VBROADCASTSD c+96(FP), Y11
	MAP(ADD_CENTERED)
	RET

#define ADD_PARABOLA(GET, at) \
	VSUBPD Y8, Y0, Y0; \
	VMOVAPD Y10, Y1; \
	VFMADD231PD Y9, Y0, Y1; \
	VFMADD213PD Y11, Y1, Y0; \
	ACCUMULATE(GET, at)

// func addParabolaAVX2(dst, x []float64, center, a, b, c float64)
TEXT ·addParabolaAVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	VBROADCASTSD center+48(FP), Y8
	VBROADCASTSD a+56(FP), Y9
	VBROADCASTSD b+64(FP), Y10
	VBROADCASTSD c+72(FP), Y11
	MAP(ADD_PARABOLA)
	RET

#define ADD(GET, at) GET(DX, at, Y1); VADDPD Y1, Y0, Y0

// func addAVX2(dst, x, y []float64)
TEXT ·addAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(ADD)
	RET

#define SUB(GET, at) GET(DX, at, Y1); VSUBPD Y1, Y0, Y0

// func subAVX2(dst, x, y []float64)
TEXT ·subAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(SUB)
	RET

#define MUL(GET, at) GET(DX, at, Y1); VMULPD Y1, Y0, Y0

// func mulAVX2(dst, x, y []float64)
TEXT ·mulAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(MUL)
	RET

#define DIV(GET, at) GET(DX, at, Y1); VDIVPD Y1, Y0, Y0

// func divAVX2(dst, x, y []float64)
TEXT ·divAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(DIV)
	RET
