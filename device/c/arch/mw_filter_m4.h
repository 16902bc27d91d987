/* The band-pass and the first notch of mw_filter.c for a Cortex-M4, M7 or M33, with the same bits.
 * That file gives the equations and the names. The band-pass alone needs more registers than there
 * are. So here the low-pass has one loop, and the high-pass shares the other with the notch. */
#define MW_FAST_FILTER

#define HIGH_PASS_START                                                                            \
    "1: ldrsh lr, [r2]; sub lr, lr, r4, asr #16\n"                                                 \
    "mla r5, r10, lr, r5; add r4, r5; mla r4, r11, lr, r4; ssat lr, #14, lr\n"

/* r1  the count   r2  the output   r3  its end   r4  top    r5  low_1    r6  low_2    r7  span
 * r8  a1    r9  a2    r10  gain    r11  gain * limit    ip, lr  x and y */
MW_ASSEMBLY void low_pass_m4(MW_UNUSED mw_filter_row *state, MW_UNUSED const int16_t *counts,
                        MW_UNUSED int16_t *lane, MW_UNUSED int rows,
                        MW_UNUSED MW_ROM mw_input_row *input, MW_UNUSED MW_ROM int32_t *a1) {
    __asm__("push {r4-r11, lr}\n"
            "ldrd r4, r5, [sp, #36]; ldrd r10, r7, [r4]; ldrd r8, r9, [r5]\n"
            "mul r11, r10, r7; lsls r7, #1; add r3, r2, r3, lsl #1; adds r0, #4; ldm r0, {r4-r6}\n"

            "1: ldrsh lr, [r1], #2 * " MW_TEXT(MW_CHANNELS) "; sub ip, r4, lr; cmp ip, r7; bhi 3f\n"
            "2: mls ip, r10, ip, r11; add lr, ip, r5; asr lr, #16\n"
            "add r5, r6, ip, lsl #1; mls r5, r8, lr, r5; mls r6, r9, lr, ip\n"
            "strh lr, [r2], #2; cmp r2, r3; bne 1b\n"

            "stm r0, {r4-r6}; pop {r4-r11, pc}\n"

            /* A count outside the range drags it along. */
            "3: bic ip, r7, ip, asr #31; add r4, lr, ip; b 2b\n");
}

/* r2  the sample   r3  the end   r4  drift   r5  slope   r10  k1   r11  k2   lr  y */
MW_ASSEMBLY void high_pass_m4(MW_UNUSED int32_t *drift, MW_UNUSED MW_ROM int32_t *k1,
                         MW_UNUSED int16_t *lane, MW_UNUSED int rows) {
    __asm__("push {r4, r5, r10, r11, lr}\n"
            "ldrd r10, r11, [r1]; ldrd r4, r5, [r0]; add r3, r2, r3, lsl #1\n"
            HIGH_PASS_START
            "strh lr, [r2], #2; cmp r2, r3; bne 1b\n"
            "strd r4, r5, [r0]; pop {r4, r5, r10, r11, pc}\n");
}

/* Also:   r6  hum   r7  delayed   r8  tuning   r9  damping   ip  tuning in Q14   r1  now */
MW_ASSEMBLY void high_pass_and_notch_m4(MW_UNUSED int32_t *drift, MW_UNUSED MW_ROM int32_t *k1,
                                   MW_UNUSED int16_t *lane, MW_UNUSED int rows,
                                   MW_UNUSED MW_ROM mw_notch_row *design) {
    __asm__("push {r4-r11, lr}\n"
            "ldrd r10, r11, [r1]; ldm r0, {r4-r7}; add r3, r2, r3, lsl #1\n"
            "ldr r1, [sp, #36]; ldrd r8, r9, [r1]; asr ip, r8, #2\n"
            HIGH_PASS_START
            "sub lr, lr, r6, asr #16; mla r1, r9, lr, r6\n"
            "uxth r6, r1; mul r6, ip; rsb r6, r7, r6, asr #14; mla r7, r9, lr, r1\n"
            "asrs r1, #16; mla r6, r8, r1, r6; ssat lr, #14, lr\n"
            "strh lr, [r2], #2; cmp r2, r3; bne 1b\n"
            "stm r0, {r4-r7}; pop {r4-r11, pc}\n");
}

static int filter_fast(mw_filter_row *state, const int16_t *counts, int16_t *lane, int rows,
                       MW_ROM mw_input_row *input, MW_ROM int32_t *a1, MW_ROM mw_notch_row *designs,
                       int notches) {
    low_pass_m4(state, counts, lane, rows, input, a1);
    if (notches) {
        high_pass_and_notch_m4(&state->drift, a1 + 2, lane, rows, designs);
    } else {
        high_pass_m4(&state->drift, a1 + 2, lane, rows);
    }
    return notches != 0;
}
