/* A kernel is one loop that adds up four terms over a piece. shared/contract.toml defines the
 * terms. The compiler drops any sum that its caller does not read, and all that leads to it.
 *
 * Samples have 14 bits, so their steps fit an int and a piece's sum of products has 31 bits. */
#ifndef MW_KERNELS_H
#define MW_KERNELS_H

#include "mw_simd.h"

/* A piece's sums, in the order of the kernel's terms. Only a wide sum has a `high`. */
typedef struct mw_piece {
    int32_t sums[MW_MAX_TERMS], highs[MW_MAX_TERMS];
} mw_piece;

#define MW_SUM(piece, term) ((piece).sums[(term) % MW_MAX_TERMS])
#define MW_HIGH(piece, term) ((piece).highs[(term) % MW_MAX_TERMS])

/* 1 if x < 0, else 0, without a branch. So NEGATIVE(threshold - 1 - x) counts x >= threshold. */
#define NEGATIVE(x) ((int)((uint32_t)(x) >> 31))

/* A device keeps earlier samples in registers. A host loads them again, so that its compiler can
 * run the loop on vectors. */
#define RELOADS (MW_VECTOR_WIDTH > 1)

static inline int magnitude(int x) { return x < 0 ? -x : x; }

static inline mw_piece mw_amplitude(const int16_t *x, int rows, int pulse_threshold) {
    const int pulse = pulse_threshold - 1;
    int32_t sum = 0, squares = 0, signed_squares = 0;
    int pulses = 0;
    const int16_t *end = x + rows;
    do {
        const int absolute = magnitude(*x);
        sum += absolute;
        pulses += NEGATIVE(pulse - absolute);
        squares += (int32_t)*x * *x;
        signed_squares += (int32_t)absolute * *x;
    } while (++x != end);
    return (mw_piece){{sum, pulses, squares, signed_squares}, {0}};
}

static inline mw_piece mw_differences(const int16_t *x, int rows, int crossing_threshold,
                                      int turn_threshold, int step_threshold) {
    const int crossing = crossing_threshold - 1, step = step_threshold - 1;
    const int32_t turn = (int32_t)turn_threshold * turn_threshold - 1;
    int32_t length = 0;
    int last = x[-1], rise = last - x[-2];
    int crossings = 0, turns = 0, steps = 0;
    const int16_t *end = x + rows;
    do {
        int32_t sign;
        int absolute;
        if (RELOADS) last = x[-1], rise = last - x[-2];
        sign = (int32_t)*x * last;
        turns += NEGATIVE(turn + (int32_t)(*x - last) * rise);
        rise = *x - last;
        last = *x;
        absolute = magnitude(rise);
        length += absolute;
        steps += NEGATIVE(step - absolute);
        crossings += NEGATIVE(sign & (crossing - absolute));
    } while (++x != end);
    return (mw_piece){{length, crossings, turns, steps}, {0}};
}

static inline mw_piece mw_autocorrelation(const int16_t *x, int rows) {
    int32_t first = 0, second = 0, third = 0, fourth = 0;
    const int16_t *end = x + rows;
    do {
        first += (int32_t)*x * x[-1];
        second += (int32_t)*x * x[-2];
        third += (int32_t)*x * x[-3];
        fourth += (int32_t)*x * x[-4];
    } while (++x != end);
    return (mw_piece){{first, second, third, fourth}, {0}};
}

/* A sum that needs more than 32 bits, as one product of differences can have 31. `high` adds the
 * products' upper halves. `wrapped` adds the whole products modulo 2^32, so taking high << 16 from
 * it leaves the sum of their lower halves. */
typedef struct wide {
    uint32_t wrapped;
    int32_t high;
} wide;

static inline void widen(wide *sum, int32_t product) {
    sum->wrapped += (uint32_t)product;
    sum->high += product >> 16;
}

static inline mw_piece mw_pairs(const int16_t *x, const int16_t *y, int rows) {
    int32_t products = 0;
    wide of_steps = {0, 0}, of_second_diffs = {0, 0}, lead_lags = {0, 0};
    int x_before = x[-1] - x[-2], y_before = y[-1] - y[-2];
    const int16_t *end = x + rows;
    do {
        const int dx = *x - x[-1], dy = *y - y[-1];
        if (RELOADS) x_before = x[-1] - x[-2], y_before = y[-1] - y[-2];
        products += (int32_t)*x * *y;
        widen(&of_steps, (int32_t)dx * dy);
        widen(&of_second_diffs, (int32_t)(dx - x_before) * (dy - y_before));
        widen(&lead_lags, (int32_t)dy * x_before - (int32_t)dx * y_before);
        x_before = dx;
        y_before = dy;
    } while (++y, ++x != end);
    return (mw_piece){{products, (int32_t)of_steps.wrapped, (int32_t)of_second_diffs.wrapped,
                       (int32_t)lead_lags.wrapped},
                      {0, of_steps.high, of_second_diffs.high, lead_lags.high}};
}

#endif
