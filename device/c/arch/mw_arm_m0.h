/* The operations of mw_machine.h for a Cortex-M0 or M0+. */
#ifndef MW_ARM_M0_H
#define MW_ARM_M0_H

/* Two products a turn, from the last back. An odd count starts halfway through a turn. */
MW_ASSEMBLY int32_t mw_dot(MW_UNUSED const int16_t *weights, MW_UNUSED const int16_t *x,
                           MW_UNUSED int count, MW_UNUSED int32_t sum) {
    __asm__(".syntax unified\n"
            "push {r4-r7, lr}; adds r4, r0, #2; adds r5, r1, #2\n"
            "subs r2, #1; lsrs r2, #1; bcs 1f; lsls r2, #2; b 3f\n"
            "1: lsls r2, #2\n"
            "2: ldrsh r6, [r4, r2]; ldrsh r7, [r5, r2]; muls r6, r7; adds r3, r6\n"
            "3: ldrsh r6, [r0, r2]; ldrsh r7, [r1, r2]; muls r6, r7; adds r3, r6\n"
            "subs r2, #4; bpl 2b\n"
            "movs r0, r3; pop {r4-r7, pc}\n");
}

#endif
