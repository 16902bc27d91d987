/* Running totals -> sums over a window.
 *
 * A total is one to three words of 16 bits, its limbs, and wraps. It is copied as each window
 * starts, and the window's sum is the total less that copy. A term that looks `lag` samples back is
 * copied `lag` samples later, so the sum holds exactly the terms that lie inside the window. */
#include "mw_stages.h"

int32_t mw_window_sum(const mw_chain *chain, int index, int *dropped) {
    MW_ROM mw_sum_row *sum = MW_TABLE_ROWS(mw_sum_row, chain, MW_PLAN(chain)->sums_at) + index;
    const uint16_t *total = (const uint16_t *)chain->work + sum->total_at;
    const uint16_t *copy = total + (MW_STATE(chain)->oldest + 1) * MW_PLAN(chain)->limbs;
    int32_t low = (int32_t)total[0] - copy[0], high = 0;
    if (sum->limbs > 1) {
        int32_t middle = (int32_t)total[1] - copy[1] + (low >> 16);
        high = middle & 0xFFFF;
        if (sum->limbs > 2) {
            int32_t top = ((int32_t)total[2] - copy[2] + (middle >> 16)) & 0xFFFF;
            /* The top limb carries the sign. */
            high += ((top ^ 0x8000) - 0x8000) * 65536;
        }
    }
    low &= 0xFFFF;
    *dropped = high >= 16384 || high <= -16384 ? 14 : 0;
    return *dropped ? high * 4 + (low >> 14) : high * 65536 + low;
}

int32_t mw_summed_magnitudes(const mw_chain *chain) {
    MW_ROM int16_t *levels = chain->table + MW_PLAN(chain)->levels_at;
    int32_t sum = 0;
    int channel, dropped;
    for (channel = 0; channel < MW_PLAN(chain)->channels; channel++) {
        sum += mw_window_sum(chain, levels[channel], &dropped);
    }
    return sum;
}
