/* Counts -> centred, scaled, band-passed and notched samples of 14 bits.
 *
 * Coefficients and states are Q16 in 32 bits. The high-pass and the notches subtract what they
 * remove, and keep its fraction, so rounding is not amplified by their poles.
 * The host has bounded every term below 2^31. */
#include "mw_stages.h"

/* Only the host's `features --no-filter` runs without filters. */
#ifndef MW_WITH_BYPASS
#define MW_WITH_BYPASS 0
#endif

static int16_t saturate(int32_t x) {
    return (int16_t)mw_clamp(x, -MW_MAX_SAMPLE - 1, MW_MAX_SAMPLE);
}

/* The centre is the first count, and is dragged along by any count beyond the limit. So no DC
 * offset changes a bit of the result. */
static void band_pass(MW_ROM int32_t *plan, MW_ROM int32_t *input, int32_t *state,
                      const int16_t *counts, int16_t *out, const int16_t *end) {
    const int32_t gain = input[MW_INPUT_GAIN], limit = input[MW_INPUT_LIMIT];
    const int32_t a1 = plan[MW_PLAN_LOW_A1], a2 = plan[MW_PLAN_LOW_A2];
    const int32_t k1 = plan[MW_PLAN_HIGH_K1], k2 = plan[MW_PLAN_HIGH_K2];
    const int stride = (int)plan[MW_PLAN_CHANNELS];
    int32_t centre = state[MW_FILTER_CENTRE];
    int32_t low1 = state[MW_FILTER_LOW_1], low2 = state[MW_FILTER_LOW_2];
    int32_t drift = state[MW_FILTER_HIGH_1], slope = state[MW_FILTER_HIGH_2];
    int at = 0;
    do {
        int32_t x = counts[at] - centre, y;
        if ((uint32_t)(x + limit) > (uint32_t)(2 * limit)) {
            x = x < 0 ? -limit : limit;
            centre = counts[at] - x;
        }
        at += stride;
        x *= gain;
        y = (x + low1) >> 16;
        low1 = low2 + 2 * x - a1 * y;
        low2 = x - a2 * y;
        y -= drift >> 16;
        slope += k1 * y;
        drift += slope + k2 * y;
        *out = saturate(y);
    } while (++out != end);
    state[MW_FILTER_CENTRE] = centre;
    state[MW_FILTER_LOW_1] = low1;
    state[MW_FILTER_LOW_2] = low2;
    state[MW_FILTER_HIGH_1] = drift;
    state[MW_FILTER_HIGH_2] = slope;
}

/* An undamped resonator, driven by the output, follows the hum. */
static void notch(MW_ROM int32_t *design, int32_t *state, int16_t *x, const int16_t *end) {
    const int32_t tuning = design[MW_NOTCH_TUNING], damping = design[MW_NOTCH_DAMPING];
    const int32_t coarse = tuning >> 2;
    int32_t hum = state[0], before = state[1];
    do {
        const int32_t y = *x - (hum >> 16), nudge = damping * y, now = hum + nudge;
        hum = tuning * (now >> 16) + (coarse * (now & 0xFFFF) >> 14) - before;
        before = now + nudge;
        *x = saturate(y);
    } while (++x != end);
    state[0] = hum;
    state[1] = before;
}

static void scale_only(MW_ROM int32_t *input, const int16_t *counts, int stride, int16_t *out,
                       int rows) {
    const int32_t gain = input[MW_INPUT_GAIN], limit = input[MW_INPUT_LIMIT];
    int i;
    for (i = 0; i < rows; i++) {
        out[i] = saturate((mw_clamp(counts[i * stride], -limit, limit) * gain + 32768) >> 16);
    }
}

void mw_filter(const mw_chain *chain, int channel, const int16_t *counts, int rows, int16_t *out) {
    MW_ROM int32_t *plan = chain->plan;
    MW_ROM int32_t *input = plan + plan[MW_PLAN_INPUTS_AT] + channel * MW_INPUT_SIZE;
    int32_t *state = chain->state + MW_STATE_SIZE + channel * plan[MW_PLAN_FILTER_STEP];
    int i;
    counts += channel;
    if (!chain->state[MW_STATE_CENTRED]) state[MW_FILTER_CENTRE] = *counts;
    if (!MW_WITH_BYPASS || plan[MW_PLAN_FILTERED]) {
        band_pass(plan, input, state, counts, out, out + rows);
    } else {
        scale_only(input, counts, (int)plan[MW_PLAN_CHANNELS], out, rows);
    }
    for (i = 0; i < plan[MW_PLAN_NOTCHES]; i++) {
        notch(plan + plan[MW_PLAN_NOTCHES_AT] + i * MW_NOTCH_SIZE, state + MW_FILTER_SIZE + 2 * i,
              out, out + rows);
    }
    if (chain->state[MW_STATE_TRACE]) {
        int32_t check = state[MW_FILTER_CHECK];
        for (i = 0; i < rows; i++) check = (check * 61 + out[i]) & 0xFFFFFF;
        state[MW_FILTER_CHECK] = check;
    }
}
