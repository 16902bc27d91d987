/* The operations of mw_machine.h for a Cortex-M4, M7 or M33. */
#ifndef MW_ARM_M4_H
#define MW_ARM_M4_H

/* smlad multiplies both halves of two words, and adds both products. */
#define MW_TWO_PRODUCTS "ldr ip, [r0], #4; ldr lr, [r1], #4; smlad r3, ip, lr, r3\n"

/* Eight products a turn, and then the rest one by one. */
MW_ASSEMBLY int32_t mw_dot(MW_UNUSED const int16_t *weights, MW_UNUSED const int16_t *x,
                           MW_UNUSED int count, MW_UNUSED int32_t sum) {
    __asm__("push {lr}; subs r2, #8; blo 2f\n"
            "1:" MW_TWO_PRODUCTS MW_TWO_PRODUCTS MW_TWO_PRODUCTS MW_TWO_PRODUCTS
            "subs r2, #8; bhs 1b\n"
            "2: adds r2, #8; beq 4f\n"
            "3: ldrh ip, [r0], #2; ldrh lr, [r1], #2; smlabb r3, ip, lr, r3; subs r2, #1; bne 3b\n"
            "4: mov r0, r3; pop {pc}\n");
}

#endif
