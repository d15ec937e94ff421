//go:build !purego

#include "textflag.h"
#include "loop_amd64.h"

// log(x) = k ln 2 + log(1+f), where x = 2^k (1+f) and 1+f is within a factor
// sqrt(2) of one. With s = f/(2+f) and z = s^2,
// log(1+f) = 2 atanh(s) = f - s (f - z P(z)).

CONSTANT(zero, $0)
CONSTANT(plusInf, $0x7ff0000000000000)
CONSTANT(smallestNormal, $0x0010000000000000)
CONSTANT(twoTo52, $0x4330000000000000)
CONSTANT(fiftyTwo, $52.0)
CONSTANT(bias, $0x43300000000003ff)      // 2^52 + 1023
CONSTANT(rootHalf, $0x3fe6a09e667f3bcd)
CONSTANT(carry, $0x00095f619980c433)     // the bits of 1 less those of rootHalf
CONSTANT(fraction, $0x000fffffffffffff)
CONSTANT(ln2High, $0.6931471803691238)
CONSTANT(ln2Low, $1.9082149292705877e-10)

// P, the Chebyshev interpolant of (2 atanh(s)/s - 2)/z on z <= (3 - 2 sqrt(2))^2.
CONSTANT(c0, $0.666666666666667)
CONSTANT(c1, $0.39999999999899444)
CONSTANT(c2, $0.2857142862600327)
CONSTANT(c3, $0.22222211130259878)
CONSTANT(c4, $0.18182889455674947)
CONSTANT(c5, $0.15331710618210773)
CONSTANT(c6, $0.14616585424888623)

#define EQUAL $0x00
#define LESS $0x11
#define NOT_LESS $0x15

// NORMALIZE scales subnormal numbers by 2^52 and leaves the exponent's bias in z.
#define NORMALIZE(GET, at, f, k, s, z, p) \
	GET(SI, at, f); \
	VCMPPD    LESS, smallestNormal<>(SB), f, z; \
	VMULPD    twoTo52<>(SB), f, p; \
	VBLENDVPD z, p, f, f; \
	VANDPD    fiftyTwo<>(SB), z, z; \
	VADDPD    bias<>(SB), z, z

#define REDUCE(unused, at, f, k, s, z, p) \
	VPADDQ  carry<>(SB), f, f; \
	VPSRLQ  $52, f, k; \
	VPOR    twoTo52<>(SB), k, k; \
	VSUBPD  z, k, k; \
	VPAND   fraction<>(SB), f, f; \
	VPADDQ  rootHalf<>(SB), f, f; \
	VADDPD  one<>(SB), f, s; \
	VSUBPD  one<>(SB), f, f; \
	VDIVPD  s, f, s; \
	VMULPD  s, s, z; \
	VMOVUPD c6<>(SB), p

#define HORNER(c, at, f, k, s, z, p) VFMADD213PD c<>(SB), z, p

// COMBINE adds the terms from the smallest up, into f.
#define COMBINE(unused, at, f, k, s, z, p) \
	VFMSUB213PD f, z, p; \
	VMULPD      ln2Low<>(SB), k, z; \
	VFMADD213PD z, s, p; \
	VADDPD      p, f, f; \
	VFMADD231PD ln2High<>(SB), k, f

// NaN and +Inf give themselves, zero gives -Inf, and a negative number gives
// all ones, which is a NaN.
#define SPECIAL(GET, at, f, k, s, z, p) \
	GET(SI, at, s); \
	VCMPPD    NOT_LESS, plusInf<>(SB), s, z; \
	VBLENDVPD z, s, f, f; \
	VCMPPD    EQUAL, zero<>(SB), s, z; \
	VBLENDVPD z, minusInf<>(SB), f, f; \
	VCMPPD    LESS, zero<>(SB), s, z; \
	VORPD     z, f, f

#define FINISH(PUT, at, f, k, s, z, p) PUT(f, at)

// Three vectors advance in step, to hide the latency of each.
#define ONE(STEP, arg) STEP(arg, 0, Y0, Y1, Y2, Y3, Y4)
#define THREE(STEP, arg) \
	STEP(arg, 0, Y0, Y1, Y2, Y3, Y4); \
	STEP(arg, 32, Y5, Y6, Y7, Y8, Y9); \
	STEP(arg, 64, Y10, Y11, Y12, Y13, Y14)

// SCREEN sets a sign bit in Y15 unless x is positive, normal and finite.
#define SCREEN(GET, at, f, k, s, z, p) \
	GET(SI, at, f); \
	VPSUBQ  smallestNormal<>(SB), f, k; \
	VPADDQ  smallestNormal<>(SB), f, s; \
	VPOR    k, s, s; \
	VPOR    s, Y15, Y15; \
	VMOVUPD bias<>(SB), z

#define LOG(EACH) \
	EACH(REDUCE, 0); \
	EACH(HORNER, c5); \
	EACH(HORNER, c4); \
	EACH(HORNER, c3); \
	EACH(HORNER, c2); \
	EACH(HORNER, c1); \
	EACH(HORNER, c0); \
	EACH(COMBINE, 0)

#define LOG_CAREFUL(EACH, GET) EACH(NORMALIZE, GET); LOG(EACH); EACH(SPECIAL, GET)

// Ordinary arguments skip the steps that would leave them unchanged.
#define LOG_WIDE \
	VPXOR   Y15, Y15, Y15; \
	THREE(SCREEN, LOAD); \
	VTESTPD Y15, Y15; \
	JNE     careful; \
	LOG(THREE); \
	JMP     finish; \
careful: \
	LOG_CAREFUL(THREE, LOAD); \
finish: \
	THREE(FINISH, STORE)

#define LOG_NARROW LOG_CAREFUL(ONE, LOAD_MASKED); ONE(FINISH, STORE_MASKED)

// func logAVX2(dst, x []float64)
TEXT ·logAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	LOOP(12, LOG_WIDE, LOG_NARROW)
	VZEROUPPER
	RET
