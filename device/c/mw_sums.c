/* Filtered samples -> running totals -> sums over a window.
 *
 * A total is one to three limbs of 16 bits, and wraps. It is copied as each window starts, and the
 * window's sum is the total less that copy. A term that looks `lag` samples back is copied `lag`
 * samples later, so the sum holds exactly the terms that lie inside the window. */
#include "mw_stages.h"

#define IS_TERM(name) MW_IS(term, MW_USED_TERMS, MW_TERM_##name)

static void add(uint16_t *total, int limbs, int32_t amount) {
    do {
        amount += *total;
        *total++ = (uint16_t)amount;
        amount >>= 16;
    } while (--limbs);
}

/* Products of two channels' differences. Each has up to 31 bits, so its halves are added apart. */
static void add_wide_terms(uint16_t *total, int term, const int16_t *x, const int16_t *y,
                           const int16_t *end) {
    int32_t low = 0, high = 0;
    int16_t x_before = 0, y_before = 0;
    if (term != MW_TERM_STEP_PRODUCT) {
        x_before = (int16_t)(x[-1] - x[-2]);
        y_before = (int16_t)(y[-1] - y[-2]);
    }
    do {
        const int16_t dx = (int16_t)(*x - x[-1]), dy = (int16_t)(*y - y[-1]);
        const int32_t product = IS_TERM(BEND_PRODUCT) ? (int32_t)(dx - x_before) * (dy - y_before)
                                : IS_TERM(TWIST) ? (int32_t)dy * x_before - (int32_t)dx * y_before
                                                 : (int32_t)dx * dy;
        low += product & 0xFFFF;
        high += product >> 16;
        x_before = dx;
        y_before = dy;
    } while (++y, ++x != end);
    add(total, 3, low);
    add(total + 1, 2, high);
}

/* Adds the terms of x[from] to x[to - 1]. Samples have 14 bits, so a piece's sum has 31. */
static void add_terms(const mw_chain *chain, MW_ROM int16_t *sum, const int16_t *x, int from,
                      int to) {
    uint16_t *total = (uint16_t *)chain->work + sum[MW_SUM_AT];
    const int term = sum[MW_SUM_TERM];
    const int32_t threshold = sum[MW_SUM_ARGUMENT];
    const int16_t *end = x + to;
    int32_t amount = 0, last, now;
    x += from;
    last = x[-1];
    if (IS_TERM(ABS)) {
        do amount += mw_abs(*x);
        while (++x != end);
    } else if (IS_TERM(PRODUCT)) {
        const int16_t *other = mw_lane(chain, sum[MW_SUM_ARGUMENT]) + from - sum[MW_SUM_LAG];
        do amount += (int32_t)*x * *other++;
        while (++x != end);
    } else if (IS_TERM(LENGTH)) {
        do {
            now = *x;
            amount += mw_abs(now - last);
            last = now;
        } while (++x != end);
    } else if (IS_TERM(CROSSING)) {
        do {
            now = *x;
            if (now * last < 0) amount += mw_abs(now - last) >= threshold;
            last = now;
        } while (++x != end);
    } else if (IS_TERM(TURN)) {
        const int32_t square = threshold * threshold;
        int32_t fall = x[-2] - last;
        do {
            const int32_t rise = *x - last;
            amount += rise * fall >= square;
            last += rise;
            fall = -rise;
        } while (++x != end);
    } else if (IS_TERM(STEP)) {
        do {
            now = *x;
            amount += mw_abs(now - last) >= threshold;
            last = now;
        } while (++x != end);
    } else if (IS_TERM(PULSE)) {
        do amount += mw_abs(*x) >= threshold;
        while (++x != end);
    } else if (IS_TERM(LOG)) {
        do amount += *x ? mw_log2(mw_abs(*x)) : 0;
        while (++x != end);
    } else if (IS_TERM(SIGNED_SQUARE)) {
        do amount += *x * mw_abs(*x);
        while (++x != end);
    } else if (MW_USED_TERMS >> MW_TERM_STEP_PRODUCT) {
        add_wide_terms(total, term, x, mw_lane(chain, sum[MW_SUM_ARGUMENT]) + from, end);
    }
    add(total, sum[MW_SUM_LIMBS], amount);
}

void mw_accumulate(const mw_chain *chain, MW_ROM int16_t *sum, const int16_t *x, int rows) {
    int edge = sum[MW_SUM_LAG] - (int)chain->state[MW_STATE_AGE];
    if (edge >= 0 && edge < rows) {
        const int16_t *total = chain->work + sum[MW_SUM_AT];
        int16_t *copy = chain->work + sum[MW_SUM_AT] +
                        (chain->state[MW_STATE_NEWEST] + 1) * chain->plan[MW_PLAN_LIMBS];
        int limb;
        if (edge) add_terms(chain, sum, x, 0, edge);
        for (limb = sum[MW_SUM_LIMBS]; limb--;) copy[limb] = total[limb];
    } else {
        edge = 0;
    }
    add_terms(chain, sum, x, edge, rows);
}

int32_t mw_window_sum(const mw_chain *chain, int index, int *dropped) {
    MW_ROM int16_t *sum = chain->table + chain->plan[MW_PLAN_SUMS_AT] + index * MW_SUM_SIZE;
    const uint16_t *total = (const uint16_t *)chain->work + sum[MW_SUM_AT];
    const uint16_t *copy = total + (chain->state[MW_STATE_OLDEST] + 1) * chain->plan[MW_PLAN_LIMBS];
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
