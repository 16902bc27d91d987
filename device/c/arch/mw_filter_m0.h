/* The filters of mw_filter.c for a Cortex-M0 or M0+, with the same bits in 3/4 of the instructions.
 * That file gives the equations and the names. */
#define MW_FAST_FILTER

/* Jumps to `label` unless r7 fits 14 bits. There, SATURATE makes it fit. Both overwrite r6. */
#define UNLESS_14_BITS(label) "asrs r6, r7, #13; adds r6, #1; lsrs r6, #1; bne " label "\n"
#define SATURATE "asrs r7, #31; movs r6, #32; lsls r6, #8; subs r6, #1; eors r7, r6\n"

/* r0  the offset of the count, which rises to 0   r1  the end of the counts   r2  the output
 * r3  low_1     r4  low_2     r5  drift     r9  slope     r6, r7  x and y
 * ip  span - top              lr  span      r8  -gain * limit
 * The stack holds gain, a1, a2, k1, k2 and the state's address. */
MW_ASSEMBLY void band_pass_m0(MW_UNUSED mw_filter_row *state, MW_UNUSED const int16_t *counts,
                         MW_UNUSED int16_t *lane, MW_UNUSED int rows,
                         MW_UNUSED MW_ROM mw_input_row *input, MW_UNUSED MW_ROM int32_t *a1) {
    __asm__(".syntax unified\n"
            "push {r4-r7, lr}; mov r4, r8; mov r5, r9; push {r0, r4, r5}\n"
            "ldr r7, [sp, #36]; ldm r7, {r4-r7}; push {r4-r7}\n"
            "ldr r7, [sp, #48]; ldm r7, {r6, r7}; push {r6}\n"
            "muls r6, r7; negs r6, r6; mov r8, r6\n"
            "lsls r7, #1; mov lr, r7\n"
            "movs r6, #2 * " MW_TEXT(MW_CHANNELS) "; muls r6, r3; adds r1, r6\n"
            "adds r0, #4; ldm r0!, {r3}; subs r7, r3; mov ip, r7\n"
            "ldm r0!, {r3-r5, r7}; mov r9, r7; negs r0, r6\n"

            "1: ldrsh r6, [r1, r0]; add r6, ip; cmp r6, lr; bhi 4f\n"
            "2: ldr r7, [sp]; muls r6, r7; add r6, r8\n"
            /* The low-pass */
            "adds r7, r6, r3; asrs r7, #16\n"
            "lsls r3, r6, #1; adds r3, r4; ldr r4, [sp, #4]; muls r4, r7; subs r3, r4\n"
            "ldr r4, [sp, #8]; muls r4, r7; subs r4, r6, r4\n"
            /* The high-pass */
            "asrs r6, r5, #16; subs r7, r6\n"
            "ldr r6, [sp, #12]; muls r6, r7; add r9, r6\n"
            "ldr r6, [sp, #16]; muls r6, r7; adds r5, r6; add r5, r9\n"
            UNLESS_14_BITS("6f")
            "3: strh r7, [r2]; adds r2, #2; adds r0, #2 * " MW_TEXT(MW_CHANNELS) "; bne 1b\n"

            "add sp, #20; pop {r0, r6, r7}\n"
            "mov r2, lr; mov r1, ip; subs r2, r1; mov r8, r6; mov r6, r9; mov r9, r7\n"
            "adds r0, #4; stm r0!, {r2-r6}; pop {r4-r7, pc}\n"

            /* A count outside the range drags it along. */
            "4: negs r7, r6; bmi 5f; movs r6, #0; add ip, r7; b 2b\n"
            "5: mov r6, lr; adds r7, r6; add ip, r7; b 2b\n"
            "6: " SATURATE "b 3b\n");
}

/* r0  hum    r1  delayed    r2  the end of the lane    r3  the sample's offset, which rises to 0
 * r4  tuning    r5  damping    ip  tuning in Q14    r6, r7  now and y */
MW_ASSEMBLY void notch_m0(MW_UNUSED mw_resonator_row *state, MW_UNUSED MW_ROM mw_notch_row *design,
                     MW_UNUSED int16_t *lane, MW_UNUSED int rows) {
    __asm__(".syntax unified\n"
            "push {r0, r4-r7, lr}\n"
            "ldm r1!, {r4, r5}; asrs r6, r4, #2; mov ip, r6; ldm r0, {r0, r1}\n"
            "lsls r3, #1; adds r2, r3; negs r3, r3\n"

            "1: ldrsh r7, [r2, r3]; asrs r6, r0, #16; subs r7, r6\n"
            UNLESS_14_BITS("3f")
            "strh r7, [r2, r3]\n"
            "2: muls r7, r5; adds r6, r0, r7\n"
            "asrs r0, r6, #16; muls r0, r4; subs r0, r1; adds r1, r6, r7\n"
            "uxth r6, r6; mov r7, ip; muls r6, r7; asrs r6, #14; adds r0, r6\n"
            "adds r3, #2; bne 1b\n"

            "pop {r2}; stm r2!, {r0, r1}; pop {r4-r7, pc}\n"

            "3: mov lr, r7; " SATURATE "strh r7, [r2, r3]; mov r7, lr; b 2b\n");
}

static int filter_fast(mw_filter_row *state, const int16_t *counts, int16_t *lane, int rows,
                       MW_ROM mw_input_row *input, MW_ROM int32_t *a1, MW_ROM mw_notch_row *designs,
                       int notches) {
    int i;
    band_pass_m0(state, counts, lane, rows, input, a1);
    for (i = 0; i < notches; i++) {
        notch_m0((mw_resonator_row *)(state + 1) + i, designs + i, lane, rows);
    }
    return notches;
}
