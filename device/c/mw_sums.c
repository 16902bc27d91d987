/* Running totals -> sums over a window.
 *
 * A total is one to three limbs of 16 bits, and wraps. It is copied as each window starts, and the
 * window's sum is the total less that copy. A term that looks `lag` samples back is copied `lag`
 * samples later, so the sum holds exactly the terms that lie inside the window. */
#include "mw_stages.h"

int32_t mw_window_sum(const mw_chain *chain, int index, int *dropped) {
    MW_ROM int16_t *sum = chain->table + MW_ENTRY(SUMS_AT) + index * MW_SUM_SIZE;
    const uint16_t *total = (const uint16_t *)chain->work + sum[MW_SUM_AT];
    const uint16_t *copy = total + (chain->state[MW_STATE_OLDEST] + 1) * MW_ENTRY(LIMBS);
    int32_t low = (int32_t)total[0] - copy[0], high = 0;
    if (sum[MW_SUM_LIMBS] > 1) {
        int32_t middle = (int32_t)total[1] - copy[1] + (low >> 16);
        high = middle & 0xFFFF;
        if (sum[MW_SUM_LIMBS] > 2) {
            int32_t top = ((int32_t)total[2] - copy[2] + (middle >> 16)) & 0xFFFF;
            high += ((top ^ 0x8000) - 0x8000) * 65536;
        }
    }
    low &= 0xFFFF;
    *dropped = high >= 16384 || high <= -16384 ? 14 : 0;
    return *dropped ? high * 4 + (low >> 14) : high * 65536 + low;
}
