/* The functions of mw_math.c for a Cortex-M0 or M0+, which has no instruction to find a number's
 * highest bit, and none to divide. Its library's division is ten times the size of this one. */

/* Shifts r0 up by `bits` if its top `bits` are 0, and takes them off the whole part in r1. */
#define RAISE(bits) "lsrs r2, r0, #32 - " #bits "; bne 1f; lsls r0, #" #bits "; subs r1, #" #bits "; 1:\n"

__attribute__((naked)) int32_t mw_log2(MW_UNUSED int32_t x) {
    __asm__(".syntax unified\n"
            "movs r1, #31; cmp r0, #0; bgt 1f; movs r0, #1; movs r1, #30; 1:\n"
            RAISE(16) RAISE(8) RAISE(4) RAISE(2) RAISE(1)
            /* r0 the fraction, r2 the curve */
            "lsls r0, #1; lsrs r0, #17\n"
            "movs r2, #128; lsls r2, #8; subs r2, r0; muls r2, r0; asrs r2, #15; mov ip, r1\n"
            "ldr r3, 2f; muls r3, r0; asrs r3, #15; ldr r1, 3f; subs r1, r3; muls r2, r1\n"
            "asrs r2, #15; adds r0, r2; adds r0, #32; asrs r0, #6\n"
            "mov r1, ip; lsls r1, #9; adds r0, r1; bx lr\n"
            ".align 2; 2: .word 5217; 3: .word 13857\n");
}

/* Long division, a bit at a time. */
MW_SMALL int32_t mw_divide(int32_t x, int32_t divisor) {
    uint32_t rest = (uint32_t)x, part = (uint32_t)divisor, quotient = 0, bit = 1;
    while (part < rest) part <<= 1, bit <<= 1;
    do {
        if (rest >= part) rest -= part, quotient += bit;
        part >>= 1;
    } while (bit >>= 1);
    return (int32_t)quotient;
}
