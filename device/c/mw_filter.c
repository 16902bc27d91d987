/* Counts -> centred, scaled, band-passed and notched samples of 14 bits.
 *
 * Coefficients and states are Q16 in 32 bits. The high-pass and the notches subtract what they
 * remove, and keep its fraction, so rounding is not amplified by their poles.
 * The host has bounded every term below 2^31. */
#include "mw_stages.h"
#include "mw_word.h"

/* Only the host's `features --no-filter` runs without filters. */
#ifndef MW_WITH_BYPASS
#define MW_WITH_BYPASS 0
#endif

#define GET_STATE(entry) MW_GET(state + (entry), MW_ENTRY(FILTER_STEP))
#define PUT_STATE(entry, word) MW_PUT(state + (entry), MW_ENTRY(FILTER_STEP), int32_t, word)
#define GET_SAMPLE(at) MW_GET(at, MW_ENTRY(LANE_STEP))
#define PUT_SAMPLE(at, word) MW_PUT(at, MW_ENTRY(LANE_STEP), int16_t, word)

static MW_ROM int32_t *input_of(const mw_chain *chain, int channel) {
    return chain->plan + MW_ENTRY(INPUTS_AT) + channel * MW_INPUT_SIZE;
}

static int32_t *state_of(const mw_chain *chain, int channel) {
    return chain->state + MW_STATE_SIZE + channel * (int)MW_ENTRY(FILTER_STEP);
}

/* The counts are centred on a range that starts around the first count, and is dragged along by any
 * count beyond it. So no DC offset changes a bit of the result. */
static void band_pass(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    const mw_word gain = MW_GET(input_of(chain, channel) + MW_INPUT_GAIN, MW_INPUT_SIZE);
    const mw_word limit = MW_GET(input_of(chain, channel) + MW_INPUT_LIMIT, MW_INPUT_SIZE);
    const mw_word span = 2 * limit, full = gain * limit;
    const int32_t a1 = chain->plan[MW_PLAN_LOW_A1], a2 = chain->plan[MW_PLAN_LOW_A2];
    const int32_t k1 = chain->plan[MW_PLAN_HIGH_K1], k2 = chain->plan[MW_PLAN_HIGH_K2];
    int32_t *state = state_of(chain, channel);
    int16_t *out = mw_lane(chain, channel), *end = out + rows;
    mw_word top =
        chain->state[MW_STATE_CENTRED] ? GET_STATE(MW_FILTER_TOP) : MW_GET(counts, 1) + limit;
    mw_word low1 = GET_STATE(MW_FILTER_LOW_1), low2 = GET_STATE(MW_FILTER_LOW_2);
    mw_word drift = GET_STATE(MW_FILTER_HIGH_1), slope = GET_STATE(MW_FILTER_HIGH_2);
    for (;; counts += MW_ENTRY(CHANNELS)) {
        const mw_word x = full - gain * mw_depth(MW_GET(counts, 1), &top, span);
        mw_word y = (x + low1) >> 16;
        low1 = low2 + 2 * x - a1 * y;
        low2 = x - a2 * y;
        y -= drift >> 16;
        slope += k1 * y;
        drift += slope + k2 * y;
        PUT_SAMPLE(out, mw_saturate(y));
        if (++out == end) break;
    }
    PUT_STATE(MW_FILTER_TOP, top);
    PUT_STATE(MW_FILTER_LOW_1, low1);
    PUT_STATE(MW_FILTER_LOW_2, low2);
    PUT_STATE(MW_FILTER_HIGH_1, drift);
    PUT_STATE(MW_FILTER_HIGH_2, slope);
}

/* An undamped resonator, driven by the output, follows the hum. */
static void notch(const mw_chain *chain, int channel, int number, int rows) {
    MW_ROM int32_t *design = chain->plan + MW_ENTRY(NOTCHES_AT) + number * MW_NOTCH_SIZE;
    const int32_t tuning = design[MW_NOTCH_TUNING], damping = design[MW_NOTCH_DAMPING];
    const int32_t coarse = tuning >> 2;
    int32_t *state = state_of(chain, channel) + MW_FILTER_SIZE + 2 * number;
    int16_t *x = mw_lane(chain, channel), *end = x + rows;
    mw_word hum = GET_STATE(0), before = GET_STATE(1);
    do {
        const mw_word y = GET_SAMPLE(x) - (hum >> 16), nudge = damping * y, now = hum + nudge;
        PUT_SAMPLE(x, mw_saturate(y));
        hum = tuning * (now >> 16) + ((coarse * (now & 0xFFFF) >> 14) - before);
        before = now + nudge;
    } while (++x != end);
    PUT_STATE(0, hum);
    PUT_STATE(1, before);
}

static void scale_only(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    MW_ROM int32_t *input = input_of(chain, channel);
    const int32_t gain = input[MW_INPUT_GAIN], limit = input[MW_INPUT_LIMIT];
    int i;
    for (i = 0; i < rows; i++) {
        const int32_t x = mw_clamp(counts[i * MW_ENTRY(CHANNELS)], -limit, limit) * gain;
        mw_lane(chain, channel)[i] =
            (int16_t)mw_clamp((x + 32768) >> 16, -MW_MAX_SAMPLE - 1, MW_MAX_SAMPLE);
    }
}

void mw_filter(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    int i;
    if (MW_WITH_BYPASS && !MW_ENTRY(FILTERED)) {
        scale_only(chain, channel, counts + channel, rows);
    } else if (channel % MW_ABREAST == 0) {
        band_pass(chain, channel, counts + channel, rows);
        for (i = 0; i < MW_ENTRY(NOTCHES); i++) notch(chain, channel, i, rows);
    }
    if (chain->state[MW_STATE_TRACE]) {
        int32_t *check = state_of(chain, channel) + MW_FILTER_CHECK;
        const int16_t *x = mw_lane(chain, channel);
        do *check = (*check * 61 + *x++) & 0xFFFFFF;
        while (--rows);
    }
}
