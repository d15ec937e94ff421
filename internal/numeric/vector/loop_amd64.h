// Shared by the kernels. DI, SI and DX point to dst, x and y; AX is the byte
// offset into each; CX counts the elements left; Y15 masks the last few.

// CONSTANT repeats a value across one vector in memory.
#define CONSTANT(name, value) \
	DATA name<>+0(SB)/8, value; \
	DATA name<>+8(SB)/8, value; \
	DATA name<>+16(SB)/8, value; \
	DATA name<>+24(SB)/8, value; \
	GLOBL name<>(SB), RODATA|NOPTR, $32

DATA lanes<>+0(SB)/8, $0
DATA lanes<>+8(SB)/8, $1
DATA lanes<>+16(SB)/8, $2
DATA lanes<>+24(SB)/8, $3
GLOBL lanes<>(SB), RODATA|NOPTR, $32

CONSTANT(one, $1.0)
CONSTANT(minusInf, $0xfff0000000000000)

#define LOAD(base, at, v) VMOVUPD at(base)(AX*1), v
#define STORE(v, at) VMOVUPD v, at(DI)(AX*1)
#define LOAD_MASKED(base, at, v) VMASKMOVPD at(base)(AX*1), Y15, v
#define STORE_MASKED(v, at) VMASKMOVPD v, Y15, at(DI)(AX*1)

// LOOP runs WIDE on count elements at a time, then NARROW on up to four at a
// time under the mask. Both must do the same arithmetic.
#define LOOP(count, WIDE, NARROW) \
	XORQ AX, AX; \
	SUBQ $count, CX; \
	JLT  rest; \
	PCALIGN $32; \
wide: \
	WIDE; \
	ADDQ $(8*count), AX; \
	SUBQ $count, CX; \
	JGE  wide; \
rest: \
	ADDQ $count, CX; \
	JEQ  done; \
narrow: \
	VMOVQ        CX, X15; \
	VPBROADCASTQ X15, Y15; \
	VPCMPGTQ     lanes<>(SB), Y15, Y15; \
	NARROW; \
	ADDQ $32, AX; \
	SUBQ $4, CX; \
	JGT  narrow; \
done:
