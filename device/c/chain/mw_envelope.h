/* An envelope sensor's counts -> samples. Not for applications.
 *
 * Such a sensor has already filtered, rectified and smoothed the EMG. Its level is the signal, so
 * no filter may touch it, and the window's mean is all the smoothing that it needs:
 *
 *     y = floor + round(gain * clamp(count - zero, 0, limit))
 *
 * `gain` is Q16. The host has bounded y to 13 bits. The floor keeps the logarithm of a resting
 * muscle from following the ADC's noise. */
#ifndef MW_ENVELOPE_H
#define MW_ENVELOPE_H

#include "mw_stages.h"

static inline void mw_envelope(const mw_chain *chain, int channel, const int16_t *counts,
                               int rows) {
    MW_ROM mw_envelope_row *input =
        MW_PLAN_ROWS(mw_envelope_row, chain, MW_PLAN(chain)->inputs_at) + channel;
    const int32_t gain = input->gain, limit = input->limit, zero = input->zero;
    const int32_t base = input->floor * 65536 + 32768;
    int16_t *out = mw_lane(chain, channel);
    int i;
    for (i = 0; i < rows; i++) {
        const int32_t height = mw_clamp(counts[i * MW_PLAN(chain)->channels] - zero, 0, limit);
        out[i] = (int16_t)((base + gain * height) >> 16);
    }
}

#endif
