/* Counts -> centred, scaled, band-passed and notched samples of 14 bits.
 *
 * Samples are whole numbers. Coefficients and states are Q16: an int32 with 16 bits of fraction.
 * floor() below is a shift right by 16. The high-pass and the notches estimate what they must
 * remove, and subtract it. The estimate keeps its fraction, so their poles, which lie close to the
 * unit circle, do not amplify the rounding. Each stage's output saturates at 14 bits. Nothing
 * else can overflow: pipeline/filters.py has bounded every term below 2^31. */
#include "mw_envelope.h"
#include "mw_simd.h"
#include "mw_stages.h"

/* Only the host's `features --no-filter` runs without filters. */
#ifndef MW_WITH_BYPASS
#define MW_WITH_BYPASS 0
#endif

/* The same field, or the same sample, of each channel in a vector. */
#define GET_INPUT(field) MW_GET(&(field), sizeof(mw_input_row) / sizeof(int32_t))
#define GET_STATE(field) MW_GET(&(field), MW_PLAN(chain)->filter_step)
#define PUT_STATE(field, value) MW_PUT(&(field), MW_PLAN(chain)->filter_step, int32_t, value)
#define GET_SAMPLE(at) MW_GET(at, MW_PLAN(chain)->lane_step)
#define PUT_SAMPLE(at, value) MW_PUT(at, MW_PLAN(chain)->lane_step, int16_t, value)

/* The fast paths are for an export, as they need its number of channels as a constant. */
#if defined(MW_ARM_M0) && MW_USES_CLASSES != MW_USES_ANGLE
#include "mw_filter_m0.h"
#elif defined(MW_ARM_M4) && MW_USES_CLASSES != MW_USES_ANGLE
#include "mw_filter_m4.h"
#endif

static MW_ROM mw_input_row *input_of(const mw_chain *chain, int channel) {
    return MW_PLAN_ROWS(mw_input_row, chain, MW_PLAN(chain)->inputs_at) + channel;
}

static mw_filter_row *filter_of(const mw_chain *chain, int channel) {
    return MW_STATE_ROWS(mw_filter_row, chain,
                         MW_STATE_SIZE + channel * (int)MW_PLAN(chain)->filter_step);
}

/* Three steps for each count:
 *
 * 1. Centre and scale: x = gain * (count - centre), in Q16. The centre starts at the first count.
 *    A count further than `limit` from it drags it along, so a DC offset changes no bit.
 * 2. Low-pass, as a biquad in transposed direct form II:
 *        v[n] = floor(x[n] + 2 x[n-1] + x[n-2] - a1 v[n-1] - a2 v[n-2])
 * 3. High-pass, by subtracting a drift that two integrators follow:
 *        y[n]       = v[n] - floor(drift[n])
 *        slope[n+1] = slope[n] + k1 y[n]
 *        drift[n+1] = drift[n] + slope[n+1] + k2 y[n]
 *    That is the biquad (1 - 1/z)^2 / (1 + (k1 + k2 - 2)/z + (1 - k2)/z^2). */
static MW_UNUSED void band_pass(const mw_chain *chain, int channel, const int16_t *counts,
                                int rows) {
    const mw_vector gain = GET_INPUT(input_of(chain, channel)->gain);
    const mw_vector limit = GET_INPUT(input_of(chain, channel)->limit);
    const mw_vector span = 2 * limit, full = gain * limit;
    const int32_t a1 = MW_PLAN(chain)->low_a1, a2 = MW_PLAN(chain)->low_a2;
    const int32_t k1 = MW_PLAN(chain)->high_k1, k2 = MW_PLAN(chain)->high_k2;
    mw_filter_row *state = filter_of(chain, channel);
    int16_t *out = mw_lane(chain, channel), *end = out + rows;
    mw_vector top = GET_STATE(state->top);
    mw_vector low1 = GET_STATE(state->low_1), low2 = GET_STATE(state->low_2);
    mw_vector drift = GET_STATE(state->drift), slope = GET_STATE(state->slope);
    for (;; counts += MW_PLAN(chain)->channels) {
        const mw_vector x = full - gain * mw_depth(MW_GET(counts, 1), &top, span);
        mw_vector y = (x + low1) >> 16;
        low1 = low2 + 2 * x - a1 * y;
        low2 = x - a2 * y;
        y -= drift >> 16;
        slope += k1 * y;
        drift += slope + k2 * y;
        PUT_SAMPLE(out, mw_saturate(y));
        if (++out == end) break;
    }
    PUT_STATE(state->top, top);
    PUT_STATE(state->low_1, low1);
    PUT_STATE(state->low_2, low2);
    PUT_STATE(state->drift, drift);
    PUT_STATE(state->slope, slope);
}

/* Subtracts the hum, which a resonator at the mains frequency predicts from the output. With t for
 * the tuning and d for the damping:
 *
 *     y[n]         = x[n] - floor(hum[n])
 *     now          = hum[n] + d y[n]
 *     hum[n+1]     = t now - delayed[n]
 *     delayed[n+1] = now + d y[n]
 *
 * That is the biquad (1 - t/z + 1/z^2) / (1 - t (1 - d)/z + (1 - 2 d)/z^2). Both t and `now` are
 * Q16, so their product would need 64 bits. It is taken in two parts: t times the whole part of
 * `now`, and t in Q14 times its fraction. */
static void notch(const mw_chain *chain, int channel, int number, int rows) {
    MW_ROM mw_notch_row *design =
        MW_PLAN_ROWS(mw_notch_row, chain, MW_PLAN(chain)->notches_at) + number;
    const int32_t tuning = design->tuning, damping = design->damping;
    const int32_t tuning_q14 = tuning >> 2;
    mw_resonator_row *state = (mw_resonator_row *)(filter_of(chain, channel) + 1) + number;
    int16_t *x = mw_lane(chain, channel), *end = x + rows;
    mw_vector hum = GET_STATE(state->hum), delayed = GET_STATE(state->delayed);
    do {
        const mw_vector y = GET_SAMPLE(x) - (hum >> 16), drive = damping * y, now = hum + drive;
        PUT_SAMPLE(x, mw_saturate(y));
        hum = tuning * (now >> 16) + ((tuning_q14 * (now & 0xFFFF) >> 14) - delayed);
        delayed = now + drive;
    } while (++x != end);
    PUT_STATE(state->hum, hum);
    PUT_STATE(state->delayed, delayed);
}

/* y = round(gain * count), with no centring. */
static void scale_only(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    MW_ROM mw_input_row *input = input_of(chain, channel);
    const int32_t gain = input->gain, limit = input->limit;
    int i;
    for (i = 0; i < rows; i++) {
        const int32_t x = mw_clamp(counts[i * MW_PLAN(chain)->channels], -limit, limit) * gain;
        mw_lane(chain, channel)[i] =
            (int16_t)mw_clamp((x + 32768) >> 16, -MW_MAX_SAMPLE - 1, MW_MAX_SAMPLE);
    }
}

static void filter(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    mw_filter_row *state = filter_of(chain, channel);
    int notches_done = 0;
    if (!MW_STATE(chain)->centred) {
        PUT_STATE(state->top, MW_GET(counts, 1) + GET_INPUT(input_of(chain, channel)->limit));
    }
#ifdef MW_FAST_FILTER
    notches_done = filter_fast(state, counts, mw_lane(chain, channel), rows,
                               input_of(chain, channel), &MW_STORED_PLAN(chain)->low_a1,
                               MW_PLAN_ROWS(mw_notch_row, chain, MW_PLAN(chain)->notches_at),
                               (int)MW_PLAN(chain)->notches);
#else
    band_pass(chain, channel, counts, rows);
#endif
    while (notches_done < MW_PLAN(chain)->notches) notch(chain, channel, notches_done++, rows);
}

static MW_SMALL void trace(int32_t *check, const int16_t *x, int rows) {
    do *check = (*check * 61 + *x++) & 0xFFFFFF;
    while (--rows);
}

void mw_filter(const mw_chain *chain, int channel, const int16_t *counts, int rows) {
    if (MW_WITH_BYPASS && !MW_PLAN(chain)->filtered) {
        scale_only(chain, channel, counts + channel, rows);
    } else if (MW_PLAN(chain)->filtered == MW_FILTERED_ENVELOPE) {
        mw_envelope(chain, channel, counts + channel, rows);
    } else if (channel % MW_VECTOR_WIDTH == 0) {
        filter(chain, channel, counts + channel, rows);
    }
    if (MW_STATE(chain)->trace) {
        trace(&filter_of(chain, channel)->check, mw_lane(chain, channel), rows);
    }
}
