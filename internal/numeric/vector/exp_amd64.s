//go:build !purego

#include "textflag.h"
#include "loop_amd64.h"

// exp(x) = 2^k exp(r), where k = round(x/ln 2) and r = x - k ln 2.

CONSTANT(lowest, $-746.0)
CONSTANT(highest, $710.0)
CONSTANT(log2E, $1.4426950408889634)
CONSTANT(ln2High, $0.6931471803691238)
CONSTANT(ln2Low, $1.9082149292705877e-10)

// Adding 1.5*2^52 + 2046 rounds to an integer and leaves k + 2046 in the low bits.
CONSTANT(rounder, $0x43380000000007fe)
CONSTANT(roundedLowest, $0x43380000000003ca)

// Chebyshev interpolant of (exp(r) - 1 - r)/r^2 on |r| <= ln(2)/2.
CONSTANT(c2, $0.5000000000000001)
CONSTANT(c3, $0.16666666666666669)
CONSTANT(c4, $0.04166666666662413)
CONSTANT(c5, $0.008333333333330062)
CONSTANT(c6, $0.0013888888917213717)
CONSTANT(c7, $0.00019841269863053618)
CONSTANT(c8, $2.4801521295954376e-05)
CONSTANT(c9, $2.7557268459997064e-06)
CONSTANT(c10, $2.7620088445409746e-07)
CONSTANT(c11, $2.510038549551032e-08)

// The clamps take x as the operand that passes NaN through.
#define REDUCE(GET, at, r, k, p) \
	GET(SI, at, r); \
	VMAXPD       r, Y13, r; \
	VMINPD       r, Y14, r; \
	VMOVUPD      rounder<>(SB), k; \
	VFMADD231PD  log2E<>(SB), r, k; \
	VSUBPD       rounder<>(SB), k, p; \
	VFNMADD231PD ln2High<>(SB), p, r; \
	VFNMADD231PD ln2Low<>(SB), p, r; \
	VMOVUPD      c11<>(SB), p

#define MULTIPLY_ADD(c, at, r, k, p) VFMADD213PD c, r, p
#define HORNER(EACH, c) VMOVUPD c<>(SB), Y12; EACH(MULTIPLY_ADD, Y12)

// 2^k is applied in two halves, so that the last product alone overflows or
// rounds to a subnormal number. A product that underflows takes a hundred cycles, so
// the lowest k gives its zero by a mask.
#define SCALE(PUT, at, r, k, p) \
	VCMPPD $4, roundedLowest<>(SB), k, r; \
	VANDPD r, p, p; \
	VPSRLQ $1, k, r; \
	VPSUBQ r, k, k; \
	VPSLLQ $52, r, r; \
	VPSLLQ $52, k, k; \
	VMULPD r, p, p; \
	VMULPD k, p, p; \
	PUT(p, at)

// Four vectors advance in step, to hide the latency of each.
#define ONE(STEP, arg) STEP(arg, 0, Y0, Y1, Y2)
#define FOUR(STEP, arg) \
	STEP(arg, 0, Y0, Y1, Y2); \
	STEP(arg, 32, Y3, Y4, Y5); \
	STEP(arg, 64, Y6, Y7, Y8); \
	STEP(arg, 96, Y9, Y10, Y11)

#define EXP(EACH, GET, PUT) \
	EACH(REDUCE, GET); \
	HORNER(EACH, c10); \
	HORNER(EACH, c9); \
	HORNER(EACH, c8); \
	HORNER(EACH, c7); \
	HORNER(EACH, c6); \
	HORNER(EACH, c5); \
	HORNER(EACH, c4); \
	HORNER(EACH, c3); \
	HORNER(EACH, c2); \
	HORNER(EACH, one); \
	HORNER(EACH, one); \
	EACH(SCALE, PUT)

#define EXP_WIDE EXP(FOUR, LOAD, STORE)
#define EXP_NARROW EXP(ONE, LOAD_MASKED, STORE_MASKED)

// func expAVX2(dst, x []float64)
TEXT ·expAVX2(SB), NOSPLIT, $0-48
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    x_base+24(FP), SI
	VMOVUPD lowest<>(SB), Y13
	VMOVUPD highest<>(SB), Y14
	LOOP(16, EXP_WIDE, EXP_NARROW)
	VZEROUPPER
	RET
